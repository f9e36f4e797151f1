//! Reads the problem and decodes it.

use enclose_runtime::syntax::{self, MAX_TEXT};
use std::borrow::Cow;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// The longest text in UTF-16, with its byte-order mark.
const MAX_BYTES: usize = 2 * MAX_TEXT + 2;

pub enum Source {
    Argument(String),
    File(PathBuf),
    StandardInput,
}

impl Source {
    /// The problem, or else the file that it names. One that does not exist is still taken for a file
    /// if it has no space, and ends as the name of one does.
    pub fn from_argument(text: String) -> Self {
        let path = Path::new(&text);
        let has_extension = path.extension().and_then(OsStr::to_str).is_some_and(|extension| {
            extension.starts_with(char::is_alphabetic)
                && extension.chars().all(char::is_alphanumeric)
        });
        let is_name = has_extension && !text.contains([' ', '(', '=']) && !text.contains("..");
        if (is_name || path.is_file())
            && syntax::parse(&text).is_err()
            && syntax::parse_system(&text).is_err()
        {
            Self::File(text.into())
        } else {
            Self::Argument(text)
        }
    }

    pub fn name(&self) -> Cow<'_, str> {
        match self {
            Self::Argument(_) => "problem".into(),
            Self::File(path) => path.to_string_lossy(),
            Self::StandardInput => "standard input".into(),
        }
    }

    /// The text, and the time from its first character to its last.
    pub fn read(&self) -> Result<(Cow<'_, str>, Duration), String> {
        let read = match self {
            Self::Argument(text) => return Ok((text.into(), Duration::ZERO)),
            Self::File(path) => File::open(path).and_then(|file| read(BufReader::new(file))),
            Self::StandardInput => read(io::stdin().lock()),
        };
        let failure = |why| format!("cannot read {}: {why}", self.name());
        let (bytes, start) = read.map_err(|error| failure(error.to_string()))?;
        Ok((decode(bytes).map_err(failure)?.into(), start.elapsed()))
    }
}

fn read(mut reader: impl BufRead) -> io::Result<(Vec<u8>, Instant)> {
    reader.fill_buf()?;
    let (mut bytes, start) = (Vec::new(), Instant::now());
    reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes, start))
}

/// UTF-8 or UTF-16. Without a byte-order mark, UTF-16 shows by the zero byte in each of its ASCII
/// characters, since UTF-8 text has none. A code page cannot be told, and is refused.
fn decode(bytes: Vec<u8>) -> Result<String, String> {
    if bytes.len() > MAX_BYTES {
        return Err("the text is longer than the limit of 16 MiB".to_owned());
    }
    let (pairs, odd) = bytes.as_chunks();
    let zeros = |side: usize| pairs.iter().take(32).filter(|pair| pair[side] == 0).count();
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err("the text is UTF-32: save it as UTF-8".to_owned());
        }
        [0xff, 0xfe, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] => u16::from_be_bytes,
        _ if zeros(1) > zeros(0).max(1) => u16::from_le_bytes,
        _ if zeros(0) > 1 => u16::from_be_bytes,
        _ => {
            return String::from_utf8(bytes).map_err(|error| {
                let (valid, rest) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
                let line = valid.split(|&byte| byte == b'\n').count();
                format!(
                    "line {line} has the byte {:#04x}, which is not UTF-8: save it as UTF-8",
                    rest[0]
                )
            });
        }
    };
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    let text = text.ok().filter(|_| odd.is_empty());
    text.ok_or_else(|| "the text starts as UTF-16, but is cut or damaged: save it as UTF-8".into())
}
