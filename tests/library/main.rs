//! The library, through its public face.

mod every_algorithm;
mod forecast;
mod layers;
mod long_lists;
mod old_tables;
mod ordered_list;
mod own_adversary;
mod own_algorithm;
mod paced;
mod published_figures;
mod replay;
mod steady;
mod steered;
mod stored_labels;
