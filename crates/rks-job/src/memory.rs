//! How much memory this process may use.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

/// The least of the machine's memory, its control groups' limits and the address-space limit, less
/// a quarter for the input, the stacks and the allocator.
pub fn available() -> u64 {
    // Small jobs come by the thousand, and the files take longer to read than one of them runs.
    static OF_THE_MACHINE: OnceLock<Option<u64>> = OnceLock::new();
    let limits = [*OF_THE_MACHINE.get_or_init(of_the_machine), address_space()];
    let least = limits.into_iter().flatten().min();
    least.map_or(u64::MAX, |bytes| bytes / 4 * 3)
}

fn of_the_machine() -> Option<u64> {
    let read = |path| fs::read_to_string(path).unwrap_or_default();
    let kilobytes = read("/proc/meminfo")
        .split_whitespace()
        .nth(1)
        .and_then(|word| word.parse::<u64>().ok());
    let limits = [
        kilobytes.map(|kilobytes| kilobytes.saturating_mul(1024)),
        group_limit(&read("/proc/self/cgroup"), &read("/proc/self/mountinfo")),
        number_in(Path::new("/sys/fs/cgroup/memory.max")),
    ];
    limits.into_iter().flatten().min()
}

/// No limit is written as `max`, which gives `None`.
fn number_in(path: &Path) -> Option<u64> {
    fs::read_to_string(path).ok()?.trim().parse().ok()
}

/// The tightest limit of the groups in `memberships` and of all groups above them. Slurm and
/// systemd set theirs on a job or a slice, some levels above the process.
fn group_limit(memberships: &str, mounts: &str) -> Option<u64> {
    let mut limits = Vec::new();
    for membership in memberships.lines() {
        let [_, controllers, group] = membership.splitn(3, ':').collect::<Vec<_>>()[..] else {
            continue;
        };
        let (file_system, file) = match controllers {
            "" => ("cgroup2", "memory.max"),
            _ if has_memory(controllers) => ("cgroup", "memory.limit_in_bytes"),
            _ => continue,
        };
        for (root, place) in mounts.lines().filter_map(|line| mount(line, file_system)) {
            // A container sees only its own part of the tree.
            let inside = Path::new(group).strip_prefix(root).unwrap_or(Path::new(""));
            let limit = |level| number_in(&place.join(level).join(file));
            limits.extend(inside.ancestors().filter_map(limit));
        }
    }
    limits.into_iter().min()
}

fn has_memory(controllers: &str) -> bool {
    controllers
        .split(',')
        .any(|controller| controller == "memory")
}

/// From a line of `mountinfo`: the group at the top of the mount, and where that is mounted.
fn mount(line: &str, file_system: &str) -> Option<(PathBuf, PathBuf)> {
    let (place, kind) = line.split_once(" - ")?;
    let [found, _, options] = kind.split(' ').collect::<Vec<_>>()[..] else {
        return None;
    };
    let mut paths = place
        .split(' ')
        .skip(3)
        .map(|path| PathBuf::from(path.replace("\\040", " ")));
    let holds_memory = found == file_system && (found == "cgroup2" || has_memory(options));
    paths.next().zip(paths.next()).filter(|_| holds_memory)
}

/// The limit on the address space, as `ulimit -v` sets it.
#[cfg(unix)]
pub fn address_space() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

/// There is no limit on the address space here.
#[cfg(not(unix))]
pub fn address_space() -> Option<u64> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The limit for these memberships, given a tree of files that is mounted from `root` on.
    fn limit(memberships: &str, root: &str, kind: &str, files: &[(&str, &str)]) -> Option<u64> {
        let folder = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        let mounts = format!(
            "22 1 0:5 / /proc rw - proc proc rw\n30 24 0:26 {root} {} rw shared:4 - {kind}\n",
            folder.path().display()
        );
        group_limit(memberships, &mounts)
    }

    #[test]
    fn a_limit_above_the_process_counts_in_version_two() {
        let files = [
            ("slurm/memory.max", "9000\n"),
            ("slurm/job_7/memory.max", "4096\n"),
            ("slurm/job_7/task_0/memory.max", "max\n"),
            ("slurm/job_8/memory.max", "5\n"),
        ];
        let kind = "cgroup2 cgroup2 rw";
        assert_eq!(
            limit("0::/slurm/job_7/task_0\n", "/", kind, &files),
            Some(4096)
        );
        assert_eq!(limit("0::/user.slice\n", "/", kind, &files), None);
    }

    #[test]
    fn version_one_is_found_by_its_controller_and_inside_a_container() {
        let files = [
            ("memory.limit_in_bytes", "8192\n"),
            ("job/memory.limit_in_bytes", "2048\n"),
            ("job/step/memory.limit_in_bytes", "9223372036854771712\n"),
        ];
        let kind = "cgroup cgroup rw,memory";
        assert_eq!(
            limit(
                "5:cpu:/other\n4:memory:/job/step\n0::/\n",
                "/",
                kind,
                &files
            ),
            Some(2048)
        );
        assert_eq!(
            limit("4:memory:/docker/abc\n", "/docker/abc", kind, &files),
            Some(8192)
        );
        assert_eq!(
            limit("4:memory:/job\n", "/", "cgroup cgroup rw,cpu", &files),
            None
        );
    }
}
