//! The `oll` binary, driven as a user would.

#[path = "../support/mod.rs"]
mod support;

#[cfg(unix)]
mod appending;
mod batches;
mod claims;
mod compare;
mod drift;
mod explain;
#[cfg(unix)]
mod faults;
mod formats;
mod growth;
mod half_done;
#[cfg(unix)]
mod honest_tables;
mod idle_flags;
mod inspect;
#[cfg(unix)]
mod kept_inputs;
mod key_files;
mod limits;
#[cfg(unix)]
mod manual;
mod measures;
mod odd_files;
mod operations;
mod pinned_counts;
mod plot;
mod predictions;
#[cfg(unix)]
mod programs;
#[cfg(unix)]
mod programs_in_cpp;
#[cfg(unix)]
mod programs_that_size_themselves;
mod readings;
mod replay;
mod report;
mod saved_forms;
#[cfg(unix)]
mod scripts;
mod search;
mod settings;
#[cfg(unix)]
mod signals;
mod simulate;
mod space;
#[cfg(unix)]
mod staleness;
mod stored_data;
mod sweep;
mod variants;
mod workload_parameters;
mod workloads;
