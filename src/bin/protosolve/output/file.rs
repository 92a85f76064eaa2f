//! Output files that appear whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::pending::Pending;

/// Where a command's data goes. Dropped before [`Output::finish`], it leaves no file.
pub(crate) struct Output {
    name: String,
    sink: Sink,
}

enum Sink {
    Stdout,
    /// A device or a pipe, which must not be replaced by a file.
    Direct(File),
    Staged {
        file: File,
        pending: Pending,
        target: PathBuf,
    },
}

impl Output {
    /// The file at `path`, or standard output for `-`.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self { name: "standard output".into(), sink: Sink::Stdout });
        }
        let name = path.display().to_string();
        let sink = Sink::open(path).with_context(|| format!("cannot write {name}"))?;
        Ok(Self { name, sink })
    }

    /// Writes a whole file in one go.
    pub(crate) fn save(path: &Path, bytes: &[u8]) -> Result<()> {
        let mut output = Self::create(path)?;
        output.write(bytes)?;
        output.finish()
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let written = match &mut self.sink {
            Sink::Stdout => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            Sink::Direct(file) | Sink::Staged { file, .. } => file.write_all(bytes),
        };
        written.with_context(|| format!("cannot write {}", self.name))
    }

    /// Goes back to the start, to write over what is there.
    pub(crate) fn rewind(&mut self) -> Result<()> {
        let sought = match &mut self.sink {
            Sink::Stdout => Err(io::ErrorKind::NotSeekable.into()),
            Sink::Direct(file) | Sink::Staged { file, .. } => file.seek(SeekFrom::Start(0)),
        };
        sought.map(drop).with_context(|| format!("cannot go back to the start of {}", self.name))
    }

    /// Puts the file in its place.
    pub(crate) fn finish(self) -> Result<()> {
        let Sink::Staged { file, pending, target } = self.sink else { return Ok(()) };
        // Waiting for the disk is slow, and only worth it when an older file could be lost.
        let synced = if target.exists() { file.sync_data() } else { Ok(()) };
        drop(file);
        synced
            .and_then(|()| pending.rename(&target))
            .with_context(|| format!("cannot write {}", self.name))
    }
}

impl Sink {
    fn open(path: &Path) -> io::Result<Self> {
        // Opening without truncation refuses a folder or a read-only file before any work is done.
        let (target, permissions) = match OpenOptions::new().write(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() => return Ok(Self::Direct(file)),
            // A symbolic link stays a link.
            Ok(file) => (fs::canonicalize(path)?, Some(file.metadata()?.permissions())),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                (std::path::absolute(path)?, None)
            }
            Err(error) => return Err(error),
        };
        let (file, pending) = Pending::create(target.parent().unwrap_or(&target))?;
        if let Some(permissions) = permissions {
            file.set_permissions(permissions)?;
        }
        Ok(Self::Staged { file, pending, target })
    }
}
