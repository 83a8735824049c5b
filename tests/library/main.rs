//! The library, through its public face.

mod every_algorithm;
mod forecast;
mod growth;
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

/// The names of the built-in workloads, in order.
fn workload_names() -> Vec<String> {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/workloads")).unwrap();
    let paths = files.map(|file| file.unwrap().path()).filter(|path| path.is_file());
    let mut names: Vec<_> = paths.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()).collect();
    names.sort();
    names
}
