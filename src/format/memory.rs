//! Files held in memory, which every reader takes in place of those on disk.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Contents by path.
type Files = BTreeMap<PathBuf, Vec<u8>>;

struct Scope {
    given: Files,
    read: Files,
}

thread_local! {
    static SCOPE: RefCell<Option<Scope>> = const { RefCell::new(None) };
}

/// Runs `work`, during which this thread's readers take the `given` files from memory. Also returns
/// each file that was read, from memory or from disk: with those, the reading can be repeated on
/// another machine. It is there for the Python module.
#[doc(hidden)]
pub fn with_files<T>(given: Files, work: impl FnOnce() -> T) -> (T, Files) {
    struct Restore(Option<Scope>);
    impl Drop for Restore {
        fn drop(&mut self) {
            SCOPE.set(self.0.take());
        }
    }
    let read = Files::new();
    let _outer = Restore(SCOPE.replace(Some(Scope { given, read })));
    let result = work();
    let read = SCOPE.take().map(|scope| scope.read);
    (result, read.unwrap_or_default())
}

/// Whether [`with_files`] holds a file at `path`.
#[doc(hidden)]
pub fn is_in_memory(path: &Path) -> bool {
    SCOPE.with_borrow(|scope| scope.as_ref().is_some_and(|s| s.given.contains_key(path)))
}

pub(super) fn get(path: &Path) -> Option<Vec<u8>> {
    SCOPE.with_borrow(|scope| scope.as_ref()?.given.get(path).cloned())
}

pub(super) fn record(path: &Path, bytes: &[u8]) {
    SCOPE.with_borrow_mut(|scope| scope.as_mut()?.read.insert(path.into(), bytes.into()));
}
