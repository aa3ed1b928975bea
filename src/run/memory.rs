//! How much memory is left. A failed allocation aborts the process, so a search stops before one.
//!
//! Only Linux tells, in `/proc` and `/sys`. Elsewhere nothing is ever short.

use std::fmt::Display;
use std::fs::read_to_string;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use itertools::iproduct;

use super::lock;
use crate::model::{Instance, Result, bad_input, bytes_to_check};

/// A look takes some tens of microseconds, and a search grows little in this time.
const LOOK_EVERY: Duration = Duration::from_millis(5);
/// The limits take far longer to read than the use, and change slowly.
const CEILINGS_LAST: Duration = Duration::from_secs(1);
/// Between two looks a list may double, or a solver may copy all its clauses.
const LEAST_MARGIN: u64 = 8 << 20;
const MOST_MARGIN: u64 = 1 << 30;

/// The address space, the data and the resident memory, in bytes.
type Sizes = [Option<u64>; 3];

struct Look {
    at: Instant,
    is_short: bool,
    ceilings: Option<(Instant, Sizes)>,
}

static LATEST: Mutex<Option<Look>> = Mutex::new(None);
static SHORTAGES: AtomicUsize = AtomicUsize::new(0);

/// The number after `key` at the start of a line.
fn field(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok())
}

fn read(path: impl AsRef<Path>) -> String {
    read_to_string(path).unwrap_or_default()
}

fn in_use() -> Sizes {
    let status = read("/proc/self/status");
    ["VmSize:", "VmData:", "VmRSS:"].map(|key| field(&status, key).map(|kilobytes| kilobytes << 10))
}

/// The limit on this process's address space that `ulimit -v` sets, in bytes. Only Linux tells.
pub fn address_space_limit() -> Option<u64> {
    field(&read("/proc/self/limits"), "Max address space")
}

/// The same for its data, which `ulimit -d` limits.
pub fn data_limit() -> Option<u64> {
    field(&read("/proc/self/limits"), "Max data size")
}

fn ceilings(in_use: Sizes) -> Sizes {
    let of_machine =
        field(&read("/proc/meminfo"), "MemAvailable:").map(|kilobytes| kilobytes << 10);
    let of_groups = free_in_control_groups(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup"));
    let free = of_groups.into_iter().chain(of_machine).min();
    let resident = free.zip(in_use[2]).map(|(free, resident)| free + resident);
    [address_space_limit(), data_limit(), resident]
}

/// Slurm and containers set their limits here, on the process's group or on one above it.
/// `groups` is the text of `/proc/self/cgroup`, and the groups are mounted under `root`.
fn free_in_control_groups(groups: &str, root: &Path) -> Option<u64> {
    let of_line = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mounts, limits, used): (&[&str], &[&str], _) = match controllers {
            // Version 2. Above `memory.high` a process is not killed, but all but stopped.
            "" => (&[""], &["memory.max", "memory.high"], "anon "),
            // Version 1, where controllers may share a mount, such as `cpu,memory`.
            _ if controllers.split(',').any(|it| it == "memory") => {
                (&[controllers, "memory"], &["memory.limit_in_bytes"], "total_rss ")
            }
            _ => return None,
        };
        let free = |(mount, group, limit): (&&str, &Path, &&str)| {
            let folder = root.join(mount).join(group.strip_prefix("/").ok()?);
            let limit = field(&read(folder.join(limit)), "")?;
            Some(limit.saturating_sub(field(&read(folder.join("memory.stat")), used)?))
        };
        iproduct!(mounts, Path::new(group).ancestors(), limits).filter_map(free).min()
    };
    groups.lines().filter_map(of_line).min()
}

fn leaves_margin(in_use: Sizes, ceilings: Sizes, more: u64) -> bool {
    in_use.into_iter().zip(ceilings).all(|sizes| match sizes {
        (Some(used), Some(ceiling)) => {
            let used = used + more;
            used + (used / 2).clamp(LEAST_MARGIN, MOST_MARGIN) <= ceiling
        }
        _ => true,
    })
}

/// Whether the process could grow by this much and still not be short.
pub(crate) fn has_room_for(bytes: usize) -> bool {
    if (bytes as u64) < LEAST_MARGIN {
        return true;
    }
    let used = in_use();
    leaves_margin(used, ceilings(used), bytes as u64)
}

/// Refuses a `task` that is known to need this much more memory than the process has, if that is
/// not to be had. Unlike a search it will not go on growing, so it gets only the least margin.
pub(crate) fn require(bytes: usize, task: impl Display) -> Result<()> {
    // Looking takes longer than a task that is this small.
    if (bytes as u64) < LEAST_MARGIN / 8 {
        return Ok(());
    }
    let used = in_use();
    let left = |(used, ceiling): (Option<u64>, Option<u64>)| Some(ceiling?.saturating_sub(used?));
    let (free, needed) =
        (used.into_iter().zip(ceilings(used)).filter_map(left).min(), bytes as u64 + LEAST_MARGIN);
    if let Some(free) = free.filter(|&free| free < needed) {
        let (needed, free) = (needed.div_ceil(1 << 20), free >> 20);
        bad_input!("{task} needs about {needed} MB of memory, and only {free} MB are left");
    }
    Ok(())
}

/// Refuses to check a design for `instance` if the check would not fit.
pub(crate) fn require_to_check(instance: &Instance) -> Result<()> {
    require(bytes_to_check(instance), format_args!("checking a design for {instance}"))
}

/// Whether a search must stop now. It is cheap enough to ask at every poll.
pub(super) fn is_short() -> bool {
    let (mut latest, now) = (lock(&LATEST), Instant::now());
    let look = latest.get_or_insert(Look { at: now, is_short: false, ceilings: None });
    if now - look.at >= LOOK_EVERY {
        let used = in_use();
        look.ceilings.take_if(|(found, _)| now - *found > CEILINGS_LAST);
        let (_, ceilings) = look.ceilings.get_or_insert_with(|| (now, ceilings(used)));
        (look.at, look.is_short) = (now, !leaves_margin(used, *ceilings, 0));
    }
    SHORTAGES.fetch_add(look.is_short.into(), Ordering::Relaxed);
    look.is_short
}

/// How often a worker of this process has been stopped because memory was short.
pub fn memory_shortages() -> usize {
    SHORTAGES.load(Ordering::Relaxed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_of_any_control_group_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, text) in [
            ("job/memory.max", "900\n"),
            ("job/memory.high", "max\n"),
            ("job/memory.stat", "anon 100\nfile 700\n"),
            ("job/step/memory.max", "max\n"),
            ("job/step/memory.high", "500\n"),
            ("job/step/memory.stat", "anon 50\n"),
            ("cpu,memory/job/memory.limit_in_bytes", "400\n"),
            ("cpu,memory/job/memory.stat", "rss 5\ntotal_rss 10\n"),
            ("memory/other/memory.limit_in_bytes", "300\n"),
            ("memory/other/memory.stat", "total_rss 20\n"),
        ] {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        for (groups, free) in [
            ("0::/job/task", Some(800)),
            ("0::/job/step", Some(450)),
            ("4:cpu,memory:/job/step", Some(390)),
            ("4:memory:/other", Some(280)),
            ("4:memory,cpuset:/other\n0::/job", Some(280)),
            ("4:cpu:/job\n1:name=memory:/other\n0::/", None),
        ] {
            assert_eq!(free_in_control_groups(groups, root.path()), free, "{groups}");
        }
    }
}
