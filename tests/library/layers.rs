//! The runner's folders import each other in one direction only.

use std::{fs, path::Path};

/// Each may import only those before it.
const LAYERS: [&str; 16] = [
    "message", "random", "system", "input", "config", "program", "workload", "replay", "run", "output", "plot",
    "explain", "sweep", "search", "claims", "cli",
];

fn source_of(folder: &Path) -> String {
    let paths = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    paths.map(|path| if path.is_dir() { source_of(&path) } else { fs::read_to_string(path).unwrap() }).collect()
}

#[test]
fn no_folder_imports_a_later_one() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for folder in fs::read_dir(&root).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir()) {
        let layer = LAYERS.iter().position(|layer| folder.ends_with(layer)).expect("every folder has its layer");
        for import in source_of(&folder).split("use crate::").skip(1).map(|rest| rest.split(';').next().unwrap()) {
            // The first word of each path, at the top level of the braces.
            let mut depth = 0;
            for part in import.strip_prefix('{').unwrap_or(import).split(',') {
                let first = part.trim().split([':', '}']).next().unwrap();
                assert!(depth > 0 || !LAYERS[layer + 1..].contains(&first), "{} imports {first}", folder.display());
                depth += part.matches('{').count() as i32 - part.matches('}').count() as i32;
            }
        }
    }
}
