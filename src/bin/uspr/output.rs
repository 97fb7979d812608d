//! Standard output, standard error and the files that a command writes.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use uspr::report::{Report, printable};

use crate::exit::{Result, refuse};
use crate::host;

/// How the report is printed.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Printing {
    /// Print one JSON object in place of text
    #[arg(long)]
    pub json: bool,
    /// Print long lists in full (JSON always does)
    #[arg(long)]
    all: bool,
    /// Print no progress and no notices
    #[arg(long, short)]
    pub quiet: bool,
}

impl Printing {
    pub fn print(&self, report: &Report) -> Result<()> {
        if let Some(host) = host::get() {
            return Ok(host.report(report)?);
        }
        print(|out| match (self.json, self.all) {
            (true, _) => report.write_json(out),
            (false, true) => report.write_full_text(out),
            (false, false) => report.write_text(out),
        })
    }

    pub fn notice(&self, message: impl Display) {
        if !self.quiet {
            tell("notice", message);
        }
    }
}

/// One line on standard error. If that is closed, there is nobody to tell.
pub fn tell(label: &str, message: impl Display) {
    if let Some(host) = host::get() {
        return host.tell(label, &printable(&message.to_string()));
    }
    let line = format!("{label}: {}\n", printable(&message.to_string()));
    let _ = io::stderr().write_all(line.as_bytes());
}

/// Writes to standard output. A reader that stops early, as `head` does, is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    if let Some(host) = host::get() {
        let mut bytes = Vec::new();
        write(&mut bytes)?;
        host.print(bytes);
        return Ok(());
    }
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            refuse(format!("cannot write to standard output: {error}"))
        }
        _ => Ok(()),
    }
}

/// Writes a file whole or not at all.
pub fn save(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    uspr::format::save(path, bytes.as_ref())
        .or_else(|error| refuse(format!("cannot write {}: {error}", path.display())))
}

/// Writes the report as a web page, if a file was given for it.
pub fn save_page(path: Option<&Path>, report: &Report) -> Result<()> {
    let Some(path) = path else { return Ok(()) };
    let mut page = Vec::new();
    report.write_html(&mut page)?;
    save(path, page)
}

/// Refuses, before any work is done, outputs that cannot be written or would replace an input
/// or each other.
pub fn reserve<P: AsRef<Path>>(
    outputs: impl IntoIterator<Item = P>,
    inputs: &[PathBuf],
) -> Result<()> {
    let mut taken: Vec<PathBuf> = Vec::new();
    for output in outputs {
        let output = output.as_ref();
        let cannot =
            |why: &dyn Display| refuse(format!("cannot write {}: {why}", output.display()));
        let place = match writable_place(output) {
            Ok(Some(place)) => place,
            Ok(None) => continue,
            Err(error) => return cannot(&error),
        };
        let is_here = |input: &PathBuf| {
            let piped = input.as_os_str() == "-";
            let input = if piped {
                Path::new("/dev/stdin")
            } else {
                input
            };
            input.canonicalize().is_ok_and(|input| input == place)
        };
        if inputs.iter().any(is_here) {
            return cannot(&"it is an input of this command");
        }
        if taken.contains(&place) {
            return cannot(&"it is given for two outputs");
        }
        taken.push(place);
    }
    Ok(())
}

/// Where the file will be once links are followed; `None` for a device or a pipe.
fn writable_place(path: &Path) -> io::Result<Option<PathBuf>> {
    let unfit = |why: &str| Err(io::Error::other(why));
    if path.as_os_str() == "-" {
        return unfit("standard output carries the report, so give a file name");
    }
    let ends_in_separator = path.to_string_lossy().ends_with(std::path::is_separator);
    let place = match (path.metadata(), path.file_name()) {
        (Ok(found), _) if found.is_dir() => return unfit("it is a folder"),
        (Ok(found), _) if !found.is_file() => return Ok(None),
        (Ok(found), _) if found.permissions().readonly() => return unfit("it is read-only"),
        (Ok(_), _) => path.canonicalize()?,
        (Err(error), _) if error.kind() != ErrorKind::NotFound => return Err(error),
        (Err(_), Some(name)) if !ends_in_separator => {
            let folder = Path::new(".").join(path.parent().unwrap_or(path));
            match folder.canonicalize() {
                Ok(folder) => folder.join(name),
                Err(_) => return unfit("its folder does not exist"),
            }
        }
        (Err(_), _) => return unfit("it is not the name of a file"),
    };
    tempfile::tempfile_in(place.parent().unwrap_or(&place))?;
    Ok(Some(place))
}
