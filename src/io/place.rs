//! Which file a path names, whatever its spelling and its links.

use std::path::{Component, Path, PathBuf};

use super::replace::folder_of;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    #[cfg(unix)]
    Inode {
        device: u64,
        number: u64,
    },
    Named(PathBuf),
}

impl Place {
    pub fn of(path: &Path) -> Self {
        Self::of_existing(path).unwrap_or_else(|| Self::Named(resolved(path)))
    }

    #[cfg(unix)]
    pub fn of_existing(path: &Path) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        path.metadata().ok().map(|it| Self::Inode { device: it.dev(), number: it.ino() })
    }

    #[cfg(not(unix))]
    pub fn of_existing(path: &Path) -> Option<Self> {
        path.canonicalize().ok().map(Self::Named)
    }
}

/// The path, and each that its links lead to, even if nothing is there.
pub(super) fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    let next = |link: &PathBuf| Some(folder_of(link).join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MAX_LINKS)
}

/// The absolute path without links. Its end need not exist yet.
pub(crate) fn resolved(path: &Path) -> PathBuf {
    let end = links_from(path).last().unwrap_or_default();
    let mut known = PathBuf::new();
    for step in std::path::absolute(&end).unwrap_or(end).components() {
        match step {
            Component::ParentDir => drop(known.pop()),
            _ => known.push(step),
        }
        known = known.canonicalize().unwrap_or(known);
    }
    known
}

/// Whether many may use it at once and nothing is lost, as with a terminal or `/dev/null`.
pub(crate) fn is_shared(path: &Path) -> bool {
    #[cfg(unix)]
    use std::os::unix::fs::FileTypeExt;
    #[cfg(unix)]
    let is_device = |kind: std::fs::FileType| kind.is_char_device() || kind.is_socket();
    #[cfg(not(unix))]
    let is_device = |kind: std::fs::FileType| !kind.is_file() && !kind.is_dir();
    path.metadata().is_ok_and(|it| is_device(it.file_type()))
}
