//! What Linux's control groups leave to this process. Slurm, systemd and containers set them, often on a group
//! above the process's own.

use std::{
    fs,
    path::{Path, PathBuf},
};

/// The bytes that may still be taken. `u64::MAX` stands for no limit.
#[derive(Debug, PartialEq)]
pub(super) struct Allowance {
    pub memory: u64,
    pub swap: u64,
    /// Version 1 limits their sum, and not swap alone.
    pub both: u64,
}

/// `root` is `/`, except in tests.
pub(super) fn allowance(root: &Path) -> Allowance {
    let mut least = Allowance { memory: u64::MAX, swap: u64::MAX, both: u64::MAX };
    for (index, group) in groups(root).iter().flatten().enumerate() {
        let read = |file: &str| fs::read_to_string(group.join(format!("memory.{file}"))).unwrap_or_default();
        let number = |file: &str| read(file).trim().parse::<u64>().ok();
        // The kernel takes cached files back before it refuses memory.
        let is_cache = |name: &str| ["active_file", "inactive_file"].contains(&name.trim_start_matches("total_"));
        let stat = read("stat");
        let prefix = if stat.contains("total_inactive_file") { "total_" } else { "" };
        let entries = stat
            .lines()
            .filter_map(|line| line.split_once(' '))
            .filter(|(name, _)| name.starts_with(prefix) && is_cache(name));
        let cache: u64 = entries.filter_map(|(_, bytes)| bytes.parse::<u64>().ok()).sum();
        let left = |limit, used, cache| {
            number(limit)
                .map_or(u64::MAX, |limit| limit.saturating_sub(number(used).unwrap_or(0).saturating_sub(cache)))
        };
        // Past `high` a process is not killed, but slowed to a crawl.
        for (limit, used) in [("max", "current"), ("high", "current"), ("limit_in_bytes", "usage_in_bytes")] {
            least.memory = least.memory.min(left(limit, used, cache));
        }
        least.swap = if index == 0 && number("swappiness") == Some(0) {
            0
        } else {
            least.swap.min(left("swap.max", "swap.current", 0))
        };
        least.both = least.both.min(left("memsw.limit_in_bytes", "memsw.usage_in_bytes", cache));
    }
    least
}

/// The folders of the process's memory group, and of each one above it that can be seen.
fn groups(root: &Path) -> Option<Vec<PathBuf>> {
    let [membership, mounts] =
        ["cgroup", "mountinfo"].map(|file| fs::read_to_string(root.join("proc/self").join(file)).unwrap_or_default());
    let has_memory = |list: &str| list.split(',').any(|name| name == "memory");
    let mut entries = membership.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
    let first_version = entries.clone().find(|(controllers, _)| has_memory(controllers));
    let (_, own) = first_version.or_else(|| entries.find(|(controllers, _)| controllers.is_empty()))?;
    mounts.lines().rev().find_map(|line| {
        let (mount, system) = line.split_once(" - ")?;
        let is_it = match first_version {
            Some(_) => system.starts_with("cgroup ") && system.rsplit(' ').next().is_some_and(has_memory),
            None => system.starts_with("cgroup2 "),
        };
        let mut fields = mount.split(' ').skip(3).filter(|_| is_it);
        let below = Path::new(own).strip_prefix(fields.next()?).ok()?;
        let point = root.join(fields.next()?.trim_start_matches('/'));
        Some(below.ancestors().map(|group| point.join(group)).collect())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allowance_of(files: &[(&str, &str)]) -> Allowance {
        let root = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        allowance(root.path())
    }

    #[test]
    fn a_limit_on_a_group_above_counts_and_cached_files_do_not() {
        let found = allowance_of(&[
            ("proc/self/cgroup", "0::/slurm/job/step\n"),
            ("proc/self/mountinfo", "1 0 8:1 / / rw - ext4 sda rw\n2 1 0:2 / /cg rw shared:9 - cgroup2 cgroup2 rw\n"),
            ("cg/slurm/job/step/memory.max", "max\n"),
            ("cg/slurm/job/memory.max", "1000\n"),
            ("cg/slurm/job/memory.current", "500\n"),
            ("cg/slurm/job/memory.stat", "anon 200\nfile 300\ninactive_file 250\nactive_file 50\n"),
            ("cg/slurm/memory.max", "9000\n"),
            ("cg/slurm/memory.swap.max", "0\n"),
        ]);
        assert_eq!(found, Allowance { memory: 800, swap: 0, both: u64::MAX });
    }

    #[test]
    fn the_limit_at_which_a_group_is_throttled_counts_too() {
        let found = allowance_of(&[
            ("proc/self/cgroup", "0::/job\n"),
            ("proc/self/mountinfo", "2 1 0:2 / /cg rw - cgroup2 cgroup2 rw\n"),
            ("cg/job/memory.max", "max\n"),
            ("cg/job/memory.high", "700\n"),
            ("cg/job/memory.current", "100\n"),
        ]);
        assert_eq!(found.memory, 600);
    }

    #[test]
    fn version_1_is_found_inside_a_container() {
        let found = allowance_of(&[
            ("proc/self/cgroup", "5:cpu:/other\n4:memory:/box/job\n0::/\n"),
            (
                "proc/self/mountinfo",
                "2 1 0:2 /box /cg/memory rw - cgroup cgroup rw,memory\n3 1 0:3 / /cg/cpu rw - cgroup cgroup rw,cpu\n",
            ),
            ("cg/memory/job/memory.limit_in_bytes", "9223372036854771712\n"),
            ("cg/memory/memory.limit_in_bytes", "1000\n"),
            ("cg/memory/memory.usage_in_bytes", "300\n"),
            ("cg/memory/memory.stat", "inactive_file 40\ntotal_inactive_file 100\n"),
            ("cg/memory/memory.memsw.limit_in_bytes", "1200\n"),
            ("cg/memory/memory.memsw.usage_in_bytes", "400\n"),
        ]);
        assert_eq!(found, Allowance { memory: 800, swap: u64::MAX, both: 900 });
        assert_eq!(allowance_of(&[]).memory, u64::MAX);
    }
}
