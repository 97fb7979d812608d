//! The one place where bytes become text, and offsets become lines and columns.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Cause, ReadError, limits, memory};

/// Opens a file, or for `-` standard input, which can be had only once.
pub fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    static TAKEN: AtomicBool = AtomicBool::new(false);
    if let Some(bytes) = memory::get(path) {
        Ok(Box::new(io::Cursor::new(bytes)))
    } else if path.as_os_str() != "-" {
        Ok(Box::new(File::open(path)?))
    } else if TAKEN.swap(true, Ordering::Relaxed) {
        Err(io::Error::other(
            "standard input can stand for only one file",
        ))
    } else {
        Ok(Box::new(io::stdin()))
    }
}

/// The bytes of a file, unless it is over the size limit.
pub(super) fn load(path: &Path) -> Result<Vec<u8>, ReadError> {
    let fail = |cause| ReadError::whole(&path.display().to_string(), cause);
    let io = |error: io::Error| fail(Cause::Io(error.kind(), error.to_string()));
    let file = open(path).map_err(io)?;
    let size = path.metadata().map_or(0, |metadata| metadata.len());
    let size = usize::try_from(size).unwrap_or(usize::MAX);
    limits::FILE_BYTES.check(size).map_err(fail)?;
    let mut bytes = Vec::with_capacity(size);
    // A pipe or device has no size, so the limit also bounds the reading.
    let mut bounded = file.take(limits::FILE_BYTES.most as u64 + 1);
    bounded.read_to_end(&mut bytes).map_err(io)?;
    memory::record(path, &bytes);
    Ok(bytes)
}

/// A decoded file.
pub(super) struct Source<'a> {
    pub name: &'a str,
    pub text: Cow<'a, str>,
    /// Says which encoding was guessed, if one was.
    pub notice: Option<String>,
}

impl<'a> Source<'a> {
    pub fn decode(name: &'a str, bytes: &'a [u8]) -> Result<Self, ReadError> {
        let fail = |cause| ReadError::whole(name, cause);
        limits::FILE_BYTES.check(bytes.len()).map_err(fail)?;
        if let Some(advice) = container(bytes) {
            return Err(fail(Cause::Encoding(advice.into())));
        }
        let (encoding, mark, notice) = detect_encoding(bytes);
        let (mut text, broken) = encoding.decode_without_bom_handling(&bytes[mark..]);
        // DOS ends a file with Ctrl-Z, and a file saved twice may have two marks.
        let trimmed = text.trim_start_matches('\u{feff}');
        let trimmed = trimmed.trim_end_matches('\u{1a}');
        if trimmed.len() < text.len() {
            text = trimmed.to_owned().into();
        }
        if !text.contains('\n') {
            text = text.replace('\r', "\n").into();
        }
        if super::lsdb::is_dump(&text) {
            text = super::lsdb::render(&text).into();
        }
        let source = Self { name, text, notice };
        let binary = |byte: u8| byte < b' ' && !(b'\t'..=b'\r').contains(&byte);
        if let Some(at) = source.text.bytes().position(binary) {
            let cause = "this is not a text file: it holds a control character";
            return Err(source.error(at, Cause::Encoding(cause.into())));
        }
        if let Some(at) = broken.then(|| source.text.find('\u{fffd}')).flatten() {
            let cause = format!("invalid {}: save the file as UTF-8", encoding.name());
            return Err(source.error(at, Cause::Encoding(cause)));
        }
        if source.text.trim().is_empty() {
            return Err(fail(Cause::Empty));
        }
        Ok(source)
    }

    /// Where a slice of the text starts.
    pub fn offset(&self, part: &str) -> usize {
        let offset = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        offset.min(self.text.len())
    }

    /// A fault at a byte offset.
    pub fn error(&self, at: usize, cause: impl Into<Cause>) -> ReadError {
        let before = self.text.get(..at).unwrap_or(&self.text);
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        ReadError {
            file: self.name.into(),
            line: Some(self.line(at)),
            column: Some(before[line_start..].chars().count() + 1),
            cause: cause.into(),
        }
    }

    /// The line of a byte offset, counted from 1.
    pub fn line(&self, at: usize) -> usize {
        let before = self.text.get(..at).unwrap_or(&self.text);
        before.bytes().filter(|&byte| byte == b'\n').count() + 1
    }

    /// A fault at a slice of the text.
    pub fn error_at(&self, part: &str, cause: impl Into<Cause>) -> ReadError {
        self.error(self.offset(part), cause)
    }

    /// A fault of the whole file.
    pub fn refuse(&self, cause: impl Into<Cause>) -> ReadError {
        ReadError::whole(self.name, cause.into())
    }
}

/// Advice for the binary files that are most often given in place of text.
fn container(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Some("this is a workbook or an archive: save the sheet as CSV, or unpack it")
        }
        [0x1f, 0x8b, ..] => Some("this file is compressed with gzip: unpack it"),
        [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..]
        | [0xfd, b'7', b'z', b'X', b'Z', ..]
        | [0x28, 0xb5, 0x2f, 0xfd, ..] => Some("this file is compressed: unpack it"),
        [0x80, 2..=5, ..] => Some("this is a Python pickle: save the graph as node-link JSON"),
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Some("this is a NumPy array: save it as CSV"),
        [b'%', b'P', b'D', b'F', ..] | [0x89, b'P', b'N', b'G', ..] | [0xff, 0xd8, 0xff, ..] => {
            Some("this is a PDF document or an image, not a text file")
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Some("this file is in UTF-32: save it as UTF-8")
        }
        _ => None,
    }
}

/// The encoding, the length of the byte-order mark, and a notice if it is a guess.
fn detect_encoding(bytes: &[u8]) -> (&'static Encoding, usize, Option<String>) {
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return (encoding, mark, None);
    }
    // Every format is mostly ASCII, which in UTF-16 has a zero in every other byte.
    let start = &bytes[..bytes.len().min(512)];
    let zeros = |skip| {
        start
            .iter()
            .skip(skip)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    for (encoding, high, low) in [(UTF_16LE, 1, 0), (UTF_16BE, 0, 1)] {
        if zeros(high) > start.len() / 8 && zeros(low) < zeros(high) / 4 {
            return (encoding, 0, None);
        }
    }
    // Editors save UTF-8 under any declaration, and other encodings are seldom valid as UTF-8.
    if is_mostly_utf8(bytes) {
        return (UTF_8, 0, None);
    }
    if let Some(encoding) = declared_encoding(start) {
        return (encoding, 0, None);
    }
    let first = Encoding::ascii_valid_up_to(bytes).saturating_sub(16);
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    let end = bytes.len().min(first + (1 << 16));
    detector.feed(&bytes[first..end], end == bytes.len());
    let encoding = detector.guess(None, chardetng::Utf8Detection::Deny);
    let notice = format!(
        "the file is not UTF-8 and was read as {}; if names look wrong, save it as UTF-8",
        encoding.name()
    );
    (encoding, 0, Some(notice))
}

/// A stray byte does not make a file of UTF-8 a legacy one, in which every accent would be garbled.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if str::from_utf8(bytes).is_ok() {
        return true;
    }
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    valid > 2 * invalid
}

/// The encoding that an XML declaration names.
fn declared_encoding(start: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(start);
    let declaration = start
        .trim_start()
        .strip_prefix("<?xml")?
        .split_once("?>")?
        .0;
    let label = declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding)
}
