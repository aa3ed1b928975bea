//! The stored designs: those built into the program, and those in the user's folder.
//!
//! A design passes the checker when it is first used. A damaged file is named and skipped, and is
//! never changed or deleted.

mod entry;
mod folder;
mod masters;
mod packed;
mod shelf;

use std::collections::BTreeMap;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

pub use entry::LibraryEntry;
pub(crate) use entry::name_of;
pub(crate) use folder::{is_library_file, lock_folder};
use itertools::Itertools;
use shelf::{Shelf, Unchecked, read_entry};

use crate::io::write_json;
use crate::model::{CheckedDesign, Error, Instance, Master, Result, bad_input};
use crate::run::lock;
use crate::state::Outcome;

/// One result document on each line.
const SHIPPED: &str = include_str!("../../data/designs.jsonl");

type Shelves = BTreeMap<String, Shelf>;
type OnDamage = AssertUnwindSafe<Box<dyn Fn(&Error) + Send + Sync>>;

/// Stored designs, at most one for each instance. Clones share their contents.
///
/// The default one is empty, and keeps what it is given in memory.
///
/// ```
/// use ringgroom::Library;
///
/// let gadget = Library::shipped().best_gadget(2).expect("one is shipped for C=2");
/// assert_eq!(gadget.name(), "c2-k4x4");
/// let design = gadget.design();
/// assert_eq!((design.adms(), design.instance().demands().count()), (66, 96));
/// ```
#[derive(Clone, Default)]
pub struct Library {
    shelves: Arc<Mutex<Shelves>>,
    has_masters: bool,
    folder: Option<PathBuf>,
    on_damage: Option<Arc<OnDamage>>,
}

impl Library {
    /// The designs that are built into the program.
    pub fn shipped() -> Self {
        let library = Self { has_masters: true, ..Self::default() };
        library.shelve(SHIPPED.lines().map(Unchecked::Shipped));
        library
    }

    /// The shipped designs and those of `folder`, to which better ones are then written. The folder
    /// need not exist yet. `on_damage` hears of each file that is skipped, when its fault is met.
    ///
    /// ```
    /// use ringgroom::{Instance, Library, Options, solve};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// let library = Library::open(&folder, |fault| eprintln!("skipped: {fault}"))?;
    /// let outcome = solve(&Instance::multipartite(&[3, 3], 4)?, &Options::new())?;
    /// library.add(outcome.design().expect("there is no cap").clone(), "an example")?;
    ///
    /// let reopened = Library::open(&folder, |_| {})?;
    /// assert!(reopened.get("c4-k3x2").is_some());
    /// # Ok::<(), ringgroom::Error>(())
    /// ```
    pub fn open(
        folder: impl AsRef<Path>,
        on_damage: impl Fn(&Error) + Send + Sync + 'static,
    ) -> Result<Self> {
        let (folder, mut paths) = (folder.as_ref(), Vec::<PathBuf>::new());
        if folder.exists() {
            let listing =
                folder.read_dir().and_then(|files| files.map_ok(|file| file.path()).try_collect());
            paths = listing.map_err(|cause| Error::reading(folder, cause))?;
        }
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
        let library = Self {
            folder: Some(folder.to_owned()),
            on_damage: Some(Arc::new(AssertUnwindSafe(Box::new(on_damage)))),
            ..Self::shipped()
        };
        library.shelve(paths.into_iter().sorted_unstable().map(Unchecked::File));
        Ok(library)
    }

    /// Where the command line keeps the user's designs: `ringgroom/library` in their data folder.
    pub fn default_folder() -> Option<PathBuf> {
        use etcetera::BaseStrategy;
        Some(etcetera::choose_base_strategy().ok()?.data_dir().join("ringgroom").join("library"))
    }

    /// Finds out before a long search whether its finds could be written. It creates nothing.
    pub fn require_storable(&self) -> Result<()> {
        match &self.folder {
            Some(folder) => folder::require_storable(folder),
            None => bad_input!("there is no library to add to: name one with the option `library`"),
        }
    }

    /// The entry of this name, as `ringgroom gadget list` shows it.
    pub fn get(&self, name: &str) -> Option<LibraryEntry> {
        self.with_shelves(|shelves, faults| shelves.get_mut(name)?.best(faults))
    }

    /// Every entry, in the order of their names.
    pub fn entries(&self) -> Vec<LibraryEntry> {
        self.entries_where(|_| true)
    }

    /// The gadget for the grooming factor `c` that composes and has the fewest ADMs for each
    /// request; of equals, the smallest.
    pub fn best_gadget(&self, c: usize) -> Option<LibraryEntry> {
        self.gadgets(c).into_iter().min_by_key(LibraryEntry::rank)
    }

    /// Keeps the design if it is the cheapest for its instance, and says whether it was. `command`
    /// is stored with it, to tell what found it.
    pub fn add(&self, design: CheckedDesign, command: &str) -> Result<bool> {
        self.store(LibraryEntry::new(design, command))
    }

    /// The gadgets for `c` that compose.
    pub(crate) fn gadgets(&self, c: usize) -> Vec<LibraryEntry> {
        self.entries_where(|it| it.capacity() == c && it.weight_and_parts().is_some())
    }

    /// The entries for the wanted instances. Only their designs are read and checked. `is_wanted`
    /// must not use the library.
    pub fn entries_where(&self, is_wanted: impl Fn(&Instance) -> bool) -> Vec<LibraryEntry> {
        self.with_shelves(|shelves, faults| {
            let wanted = shelves.values_mut().filter(|shelf| is_wanted(&shelf.instance));
            wanted.filter_map(|shelf| shelf.best(faults)).collect()
        })
    }

    pub(crate) fn masters(&self) -> &'static [Master] {
        if self.has_masters { masters::shipped() } else { &[] }
    }

    /// The entry for just this instance.
    pub fn entry_for(&self, instance: &Instance) -> Option<LibraryEntry> {
        self.get(&name_of(instance)).filter(|entry| entry.instance() == instance)
    }

    pub(crate) fn folder(&self) -> Option<&Path> {
        self.folder.as_deref()
    }

    /// Keeps the outcome's design, and its bound if a search proved that.
    /// A bound that comes with no design is kept with the stored one, if there is one.
    pub fn record(&self, outcome: &Outcome, command: &str) -> Result<()> {
        let entry = LibraryEntry::from_outcome(outcome, command).or_else(|| {
            Some(self.entry_for(outcome.instance())?.with_bound(outcome.lower_bound(), command))
        });
        entry.map_or(Ok(()), |entry| self.store(entry).map(drop))
    }

    /// Keeps the entry if its design or its bound is better than what is known, and says whether
    /// it was. Without a folder it is kept in memory only.
    pub(crate) fn store(&self, entry: LibraryEntry) -> Result<bool> {
        let name = entry.name().to_owned();
        // The older documents come first, so that they win a tie.
        self.get(&name);
        let Some(folder) = &self.folder else { return Ok(self.remember(entry)) };
        let lock = lock_folder(folder)?;
        // Without the lock, two processes may write at once. They share a name only if their
        // entries are equally good, so it does not matter which of them wins.
        let stem = if lock.is_some() { name.clone() } else { entry.name_with_merit() };
        // Another process may have written since this one loaded. A file that is damaged, or is
        // about something else, keeps its name, and the entry takes the next.
        let mut path = folder.join(format!("{stem}.json"));
        for attempt in 1.. {
            match path.symlink_metadata().ok().map(|_| read_entry(&path)) {
                None => break,
                Some(Ok(stored)) if stored.instance() == entry.instance() => {
                    self.remember(stored);
                    break;
                }
                Some(_) => {
                    self.check_file(&path);
                    path = folder.join(format!("{stem}.{attempt}.json"));
                }
            }
        }
        let is_better = self.remember(entry.kept_at(&path));
        if let Some(best) = self.get(&name).filter(|_| is_better) {
            write_json(&path, &best.document(&best.outcome()))?;
        }
        Ok(is_better)
    }

    /// Names the file's fault, if it has one that has not been named.
    fn check_file(&self, path: &Path) {
        self.with_shelves(|shelves, faults| {
            let is_it =
                |document: &Unchecked| matches!(document, Unchecked::File(it) if it == path);
            for shelf in shelves.values_mut().filter(|shelf| shelf.unchecked.iter().any(is_it)) {
                shelf.best(faults);
            }
        });
    }

    fn remember(&self, entry: LibraryEntry) -> bool {
        shelf_for(&mut lock(&self.shelves), entry.instance().clone()).offer(entry)
    }

    fn shelve(&self, documents: impl Iterator<Item = Unchecked>) {
        self.with_shelves(|shelves, faults| {
            for document in documents {
                match document.instance() {
                    Ok(instance) => shelf_for(shelves, instance).unchecked.push(document),
                    Err(fault) => faults.push(fault),
                }
            }
        });
    }

    /// The faults that `work` meets are told after the lock is gone, so that the listener may use
    /// the library.
    fn with_shelves<T>(&self, work: impl FnOnce(&mut Shelves, &mut Vec<Error>) -> T) -> T {
        let mut faults = Vec::new();
        let answer = work(&mut lock(&self.shelves), &mut faults);
        if let Some(on_damage) = &self.on_damage {
            faults.iter().for_each(&on_damage.0);
        }
        answer
    }
}

fn shelf_for(shelves: &mut Shelves, instance: Instance) -> &mut Shelf {
    shelves.entry(name_of(&instance)).or_insert_with(|| Shelf::new(instance))
}

impl fmt::Debug for Library {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Library").field("folder", &self.folder).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shipped_document_is_valid_and_has_an_entry_of_its_own() {
        assert_eq!(Library::shipped().entries().len(), SHIPPED.lines().count());
    }

    #[test]
    fn only_the_designs_that_are_asked_for_are_checked() {
        let library = Library::shipped();
        assert!(library.get("c3-t9").is_some());
        let shelves = lock(&library.shelves);
        let checked = shelves.iter().filter(|(_, shelf)| shelf.unchecked.is_empty());
        assert_eq!(checked.map(|(name, _)| name).collect_vec(), ["c3-t9"]);
    }
}
