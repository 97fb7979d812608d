//! The folder with a rollout's configuration: `forward/` and `back/`, a file for each step in each.
//!
//! Both are replaced whole, so that no step of an earlier plan is left to be applied. Each file
//! opens with a checksum of its text, and anything in them that lacks it is the user's and stops
//! the run.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use uspr::report::StepConfig;

use crate::exit::Result;

/// In the order in which they are put in place: there is never a way forward without its way back.
const PARTS: [&str; 2] = ["back", "forward"];

/// Far more than the file of a step takes.
const MAX_BYTES: u64 = 1 << 16;

/// The first line of a file whose other lines are `text`, which opens with a comment.
fn signature(text: &str) -> String {
    // FNV-1a, which unlike the standard hasher stays the same from release to release.
    let sum = (text.bytes()).fold(0x811c_9dc5_u32, |sum, byte| {
        (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193)
    });
    format!("{} uspr rollout, checksum {sum:08x}", comment_mark(text))
}

fn comment_mark(text: &str) -> char {
    text.chars().next().unwrap_or('#')
}

fn is_ours(entry: &fs::DirEntry) -> io::Result<bool> {
    let metadata = entry.metadata()?;
    if !metadata.is_file() || metadata.len() > MAX_BYTES {
        return Ok(false);
    }
    let text = String::from_utf8(fs::read(entry.path())?).unwrap_or_default();
    Ok((text.split_once('\n')).is_some_and(|(first, rest)| first == signature(rest)))
}

/// Refuses a folder that [`save`] could not write without loss. True if it holds an earlier plan.
pub fn check(folder: &Path) -> Result<bool> {
    inspect(folder).map_err(|error| cannot(folder, &error).into())
}

fn cannot(folder: &Path, error: &io::Error) -> String {
    format!("cannot write to {}: {error}", folder.display())
}

fn inspect(folder: &Path) -> io::Result<bool> {
    let foreign = |path: &Path| {
        Err(io::Error::other(format!(
            "{} is not an unchanged file of an earlier rollout; move it, or choose another folder",
            path.display()
        )))
    };
    let mut has_plan = false;
    for part in PARTS.map(|part| folder.join(part)) {
        match part.symlink_metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => continue,
            Err(error) => return Err(error),
            Ok(found) if !found.is_dir() => return foreign(&part),
            Ok(_) => {}
        }
        for entry in fs::read_dir(&part)? {
            let entry = entry?;
            if !is_ours(&entry)? {
                return foreign(&entry.path());
            }
            has_plan = true;
        }
    }
    Ok(has_plan)
}

/// Writes the steps whole or not at all. The names in each part sort in the order of use.
pub fn save(folder: &Path, configs: &[StepConfig]) -> Result<()> {
    replace(folder, configs).map_err(|error| cannot(folder, &error).into())
}

fn replace(folder: &Path, configs: &[StepConfig]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut builder = tempfile::Builder::new();
    let staging = builder.prefix(".uspr-").tempdir_in(folder)?;
    let [back, forward] = PARTS.map(|part| staging.path().join(part));
    fs::create_dir(&back)?;
    fs::create_dir(&forward)?;
    let total = configs.len();
    let width = total.to_string().len().max(3);
    for (step, config) in (1..).zip(configs) {
        let (router, turn) = (&config.forward.file_name, total + 1 - step);
        let file = forward.join(format!("{step:0width$}-{router}"));
        write(
            &file,
            &format!("Step {step} of {total}"),
            &config.forward.text,
        )?;
        let file = back.join(format!("{turn:0width$}-undo-{step:0width$}-{router}"));
        let title = format!("Undoes step {step} of {total}, once all later steps are undone");
        write(&file, &title, &config.back.text)?;
    }

    // The folder may have changed while the plan was made.
    inspect(folder)?;
    let earlier = PARTS.iter().rev().filter(|part| folder.join(part).exists());
    let aside = earlier.map(|part| {
        (
            folder.join(part),
            staging.path().join(format!("old-{part}")),
        )
    });
    let in_place = PARTS.map(|part| (staging.path().join(part), folder.join(part)));
    let moves = Vec::from_iter(aside.chain(in_place));
    for (done, (from, to)) in moves.iter().enumerate() {
        if let Err(error) = fs::rename(from, to) {
            for (from, to) in moves[..done].iter().rev() {
                let _ = fs::rename(to, from);
            }
            return Err(error);
        }
    }
    Ok(())
}

fn write(path: &Path, title: &str, statements: &str) -> io::Result<()> {
    let text = format!("{} {title}\n{statements}", comment_mark(statements));
    let mut file = fs::File::create_new(path)?;
    file.write_all(format!("{}\n{text}", signature(&text)).as_bytes())?;
    file.sync_all()
}
