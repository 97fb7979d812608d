//! Writes a file whole or not at all.

use std::fs::{self, OpenOptions};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

/// Writes `bytes` to a new file beside `path`, which then takes its place.
///
/// A file that is replaced keeps its owner, group and permissions, and a symbolic link stays one.
/// If we may not give a file to that owner, the finished bytes are copied into the old file. A
/// target that is no regular file, such as a pipe, is written directly. One that is also standard
/// output or error is written through that stream, so that neither overwrites the other.
pub fn save(path: impl AsRef<Path>, bytes: &[u8]) -> io::Result<()> {
    save_with(path.as_ref(), |file| file.write_all(bytes))
}

/// Like [`save`], for contents that are streamed.
pub(crate) fn save_with(
    path: &Path,
    write: impl FnOnce(&mut fs::File) -> io::Result<()>,
) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if let Some(mut stream) = existing.as_ref().and_then(standard_stream) {
        return write(&mut stream);
    }
    let regular = existing.as_ref().is_none_or(fs::Metadata::is_file);
    let Some(target) = follow_links(path)?.filter(|_| regular) else {
        return write(&mut OpenOptions::new().append(true).open(path)?);
    };
    if existing.is_some() {
        // Renaming would replace a write-protected file without asking.
        OpenOptions::new().append(true).open(&target)?;
    }
    // A temporary file is private by default; this one gets the mode of any new file.
    let create = |path: &Path| {
        OpenOptions::new()
            .read(true)
            .write(true)
            .create_new(true)
            .open(path)
    };
    let mut file = tempfile::Builder::new()
        .prefix(".uspr-")
        .make_in(folder(&target), create)?;
    let mut same_owner = true;
    if let Some(metadata) = existing {
        // A change of owner clears some bits of the mode, so it comes first.
        same_owner = copy_owner(&metadata, file.as_file()).is_ok();
        file.as_file().set_permissions(metadata.permissions())?;
    }
    write(file.as_file_mut())?;
    file.as_file().sync_all()?;
    if same_owner {
        file.persist(target)?;
        return Ok(());
    }
    file.rewind()?;
    // Writing over the old bytes before cutting them off needs no room that the file has given up.
    let mut old = OpenOptions::new().write(true).open(&target)?;
    let length = io::copy(&mut file, &mut old)?;
    old.set_len(length)?;
    old.sync_all()
}

/// A handle that shares its position with standard output or error, if `file` is one of them.
#[cfg(unix)]
fn standard_stream(file: &fs::Metadata) -> Option<fs::File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let (out, error) = (io::stdout(), io::stderr());
    let streams = [out.as_fd(), error.as_fd()].map(|stream| stream.try_clone_to_owned());
    let is_same = |other: fs::Metadata| (other.dev(), other.ino()) == (file.dev(), file.ino());
    let mut streams = streams.into_iter().flatten().map(fs::File::from);
    streams.find(|stream| stream.metadata().is_ok_and(is_same))
}

#[cfg(not(unix))]
fn standard_stream(_: &fs::Metadata) -> Option<fs::File> {
    None
}

#[cfg(unix)]
fn copy_owner(old: &fs::Metadata, new: &fs::File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    let made = new.metadata()?;
    if (made.uid(), made.gid()) == (old.uid(), old.gid()) {
        return Ok(());
    }
    fchown(new, Some(old.uid()), Some(old.gid()))
}

#[cfg(not(unix))]
fn copy_owner(_: &fs::Metadata, _: &fs::File) -> io::Result<()> {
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
