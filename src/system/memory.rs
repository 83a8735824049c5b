//! Refusing work that would not fit in memory, before it starts.

use std::{fmt, path::Path};

use sysinfo::{MemoryRefreshKind, System};

use super::cgroup;
use crate::{Error, Result};

/// Kept free for buffers and for the allocator's own needs. Much smaller requests are not checked.
const RESERVE: u64 = 8 << 20;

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
    let memory = if system.total_memory() > 0 { system.available_memory() } else { u64::MAX };
    let free = memory.min(group.memory).saturating_add(system.free_swap().min(group.swap));
    free.min(group.both).min(below_ulimit()).min(isize::MAX as u64).saturating_sub(RESERVE)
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

/// Refuses a task that needs more bytes than are available.
pub(crate) fn ensure(needed: u64, task: &str) -> Result<()> {
    if needed < RESERVE / 4 { Ok(()) } else { ensure_within(needed, available(), task) }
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
