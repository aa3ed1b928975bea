//! How much memory is left. A failed allocation aborts the process, so a search stops before one.
//!
//! Only Linux tells, in `/proc` and `/sys`. Elsewhere nothing is ever short.

use std::fs::read_to_string;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::lock;

const LOOK_EVERY: Duration = Duration::from_millis(5);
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
static HAS_RUN_SHORT: AtomicBool = AtomicBool::new(false);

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

pub(crate) fn address_space_limit() -> Option<u64> {
    field(&read("/proc/self/limits"), "Max address space")
}

fn ceilings(in_use: Sizes) -> Sizes {
    let of_machine =
        field(&read("/proc/meminfo"), "MemAvailable:").map(|kilobytes| kilobytes << 10);
    let free = free_in_control_groups().into_iter().chain(of_machine).min();
    let data = field(&read("/proc/self/limits"), "Max data size");
    [address_space_limit(), data, free.zip(in_use[2]).map(|(free, resident)| free + resident)]
}

/// Slurm and containers set their limits here, on the process's group or on one above it.
fn free_in_control_groups() -> Option<u64> {
    let of_line = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, limit, used) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max", "anon "),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "),
            _ => return None,
        };
        let free = |group: &Path| {
            let folder = Path::new(root).join(group.strip_prefix("/").ok()?);
            let limit = field(&read(folder.join(limit)), "")?;
            Some(limit.saturating_sub(field(&read(folder.join("memory.stat")), used)?))
        };
        Path::new(group).ancestors().filter_map(free).min()
    };
    read("/proc/self/cgroup").lines().filter_map(of_line).min()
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

/// Whether a search must stop now. It is cheap enough to ask at every poll.
pub(super) fn is_short() -> bool {
    let (mut latest, now) = (lock(&LATEST), Instant::now());
    let look = latest.get_or_insert(Look { at: now, is_short: false, ceilings: None });
    if now - look.at >= LOOK_EVERY {
        let used = in_use();
        look.ceilings.take_if(|(found, _)| now - *found > CEILINGS_LAST);
        let (_, ceilings) = look.ceilings.get_or_insert_with(|| (now, ceilings(used)));
        (look.at, look.is_short) = (now, !leaves_margin(used, *ceilings, 0));
        HAS_RUN_SHORT.fetch_or(look.is_short, Ordering::Relaxed);
    }
    look.is_short
}

pub(crate) fn has_run_short() -> bool {
    HAS_RUN_SHORT.load(Ordering::Relaxed)
}
