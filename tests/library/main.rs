//! The library, through its public face.

mod every_algorithm;
mod forecast;
mod long_lists;
mod own_algorithm;
mod published_figures;
