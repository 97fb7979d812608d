//! Writes a file whole or not at all.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Writes `bytes` to a new file beside `path`, which then takes its place.
///
/// A file that is replaced keeps its permissions, and a symbolic link stays one. A target that is
/// no regular file, such as `/dev/stdout` or a pipe, is written directly.
pub fn save(path: impl AsRef<Path>, bytes: &[u8]) -> io::Result<()> {
    save_with(path.as_ref(), |file| file.write_all(bytes))
}

/// Like [`save`], for contents that are streamed.
pub(crate) fn save_with(
    path: &Path,
    write: impl FnOnce(&mut fs::File) -> io::Result<()>,
) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    let regular = existing.as_ref().is_none_or(fs::Metadata::is_file);
    let Some(target) = follow_links(path)?.filter(|_| regular) else {
        return write(&mut OpenOptions::new().append(true).open(path)?);
    };
    if existing.is_some() {
        // Renaming would replace a write-protected file without asking.
        OpenOptions::new().append(true).open(&target)?;
    }
    // A temporary file is private by default; this one gets the mode of any new file.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut file = tempfile::Builder::new()
        .prefix(".uspr-")
        .make_in(folder(&target), create)?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    write(file.as_file_mut())?;
    file.as_file().sync_all()?;
    file.persist(target)?;
    Ok(())
}

fn folder(path: &Path) -> &Path {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// The file behind any symbolic links; `None` if they lead to an open file descriptor, whose
/// owner would not see a file that replaced it.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = folder(&path).canonicalize()?;
        if folder.starts_with("/proc") || folder.starts_with("/dev/fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
