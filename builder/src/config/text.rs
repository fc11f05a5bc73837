//! Reads the text of a configuration file, and converts byte offsets to lines and columns.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::iter;
use std::path::Path;
use std::rc::Rc;

use super::encoding;
use crate::error::{Error, Result};
use crate::origin::Origin;
use crate::paths;

const MAX_MEBIBYTES: usize = 2;

pub(super) struct Text {
    path: Rc<Path>,
    content: String,
    line_starts: Vec<usize>,
}

impl Text {
    pub(super) fn read(package_dir: &Path, path: &Path) -> Result<Self> {
        let limit = MAX_MEBIBYTES << 20;
        let full_path = package_dir.join(path);
        let mut bytes = Vec::new();
        File::open(&full_path)
            .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| unreadable(&full_path, &error))?;
        if bytes.len() > limit {
            let message = format!("the file is over the limit of {MAX_MEBIBYTES} MiB; shorten it");
            return Err(Error::at(path.display(), message));
        }
        Self::decode(&paths::relative(path, package_dir), &bytes)
    }

    pub(super) fn decode(path: &Path, bytes: &[u8]) -> Result<Self> {
        let mut content = String::new();
        let decoded = encoding::decode(bytes, &mut content);
        let content = content.replace("\r\n", "\n");
        let after_breaks = content.match_indices('\n').map(|(at, _)| at + 1);
        let text = Self {
            path: path.into(),
            line_starts: iter::once(0).chain(after_breaks).collect(),
            content,
        };
        if let Err(cause) = decoded {
            let end = text.origin(text.content.len());
            return Err(Error::at(end, format!("{cause}; save the file as UTF-8")));
        }
        Ok(text)
    }

    pub(super) fn content(&self) -> &str {
        &self.content
    }

    /// Returns the line and column of a byte offset.
    pub(super) fn origin(&self, offset: usize) -> Origin {
        let offset = self.content.floor_char_boundary(offset);
        let line = self.line_number(offset);
        let before = &self.content[self.line_starts[line - 1]..offset];
        Origin::File {
            path: Rc::clone(&self.path),
            line,
            column: before.chars().count() + 1,
        }
    }

    /// Returns the line that contains a byte offset.
    pub(super) fn line(&self, offset: usize) -> &str {
        let start = self.line_starts[self.line_number(offset) - 1];
        self.content[start..].split('\n').next().unwrap_or_default()
    }

    fn line_number(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }
}

fn unreadable(path: &Path, error: &io::Error) -> Error {
    let message = match error.kind() {
        ErrorKind::NotFound => {
            "the file does not exist; create it (an empty file is valid) or run `cargo \
            tagassert init`. If Cargo.toml has an `include` list, name the file there too"
        }
        _ => &format!("cannot read the file: {error}"),
    };
    Error::at(path.display(), message)
}
