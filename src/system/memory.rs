//! Refusing work that would not fit in memory, before it starts.

use std::{fmt, path::Path};

use sysinfo::{MemoryRefreshKind, System};

use super::cgroup;
use crate::{Error, Result};

/// Kept free for buffers and for the allocator's own needs.
const RESERVE: u64 = 8 << 20;
/// A smaller request is never refused.
pub(crate) const SMALL: u64 = RESERVE / 4;
/// What is kept of each run of a comparison or a sweep: its description, its summary, and its rows in the tables.
const BYTES_PER_RECORD: u64 = 8 << 10;

/// A size, shown in the unit that suits it.
pub(crate) struct Bytes(pub u64);

impl fmt::Display for Bytes {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        indicatif::BinaryBytes(self.0).fmt(formatter)
    }
}

/// The bytes that this process can still take: free memory and swap, as far as its control groups and `ulimit` allow.
pub(crate) fn available() -> u64 {
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::everything());
    let group = cgroup::allowance(Path::new("/"));
    let memory = believable(system.total_memory(), system.available_memory());
    let free = memory.min(group.memory).saturating_add(system.free_swap().min(group.swap));
    free.min(group.both).min(below_ulimit()).min(isize::MAX as u64).saturating_sub(RESERVE)
}

/// Some systems report none of their memory as available, or none at all, though they run.
fn believable(total: u64, available: u64) -> u64 {
    [available, total].into_iter().find(|&bytes| bytes > 2 * RESERVE).unwrap_or(u64::MAX)
}

/// `ulimit -v` counts all of the address space, and `ulimit -d` only what is private and writable.
#[cfg(unix)]
fn below_ulimit() -> u64 {
    let left = |(resource, field): (rlimit::Resource, &str)| {
        let limit = resource.get_soft().ok().filter(|&limit| limit != rlimit::INFINITY)?;
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let used =
            status.lines().find_map(|line| line.strip_prefix(field)?.trim_end_matches("kB").trim().parse::<u64>().ok());
        Some(limit.saturating_sub(used.unwrap_or(0) << 10))
    };
    [(rlimit::Resource::AS, "VmSize:"), (rlimit::Resource::DATA, "VmData:")]
        .into_iter()
        .filter_map(left)
        .fold(u64::MAX, u64::min)
}

#[cfg(not(unix))]
fn below_ulimit() -> u64 {
    u64::MAX
}

/// glibc gives each thread a heap of its own, with 64 MiB of address space. Under `ulimit -v` they share one instead.
#[allow(unsafe_code, reason = "the standard library cannot tune the allocator")]
pub(crate) fn keep_threads_small() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if rlimit::Resource::AS.get_soft().is_ok_and(|limit| limit != rlimit::INFINITY) {
        // SAFETY: the call takes no pointer.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, 1) };
    }
}

/// Refuses a task that needs more bytes than are available.
pub(crate) fn ensure(needed: u64, task: &str) -> Result<()> {
    if needed < SMALL { Ok(()) } else { ensure_within(needed, available(), task) }
}

/// Refuses more runs than there is memory to keep the records of. Returns the bytes that those will take.
pub(crate) fn ensure_records(runs: usize) -> Result<u64> {
    let bytes = BYTES_PER_RECORD * runs as u64;
    ensure(bytes, &format!("the records of {} runs", indicatif::HumanCount(runs as u64))).map(|()| bytes)
}

pub(crate) fn ensure_within(needed: u64, available: u64, task: &str) -> Result<()> {
    if needed <= available {
        return Ok(());
    }
    let message =
        format!("{task} would need about {} of memory, but only {} is available", Bytes(needed), Bytes(available));
    Err(Error::OutOfMemory(message))
}

/// Makes room in a vector that grows with the input, or refuses as [`ensure`] does.
pub(crate) fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    if items.capacity() - items.len() < more {
        let more = more.max(items.len() / 2).max(64);
        ensure(((items.len() + more) as u64).saturating_mul(size_of::<T>() as u64), "reading on")?;
        items.reserve_exact(more);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reading_of_no_memory_is_not_believed() {
        assert_eq!(
            [believable(8 << 30, 1 << 30), believable(8 << 30, 0), believable(0, 0)],
            [1 << 30, 8 << 30, u64::MAX]
        );
    }
}
