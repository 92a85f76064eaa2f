//! Temporary files that are removed on an error, and when a signal ends the program.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

struct Registry {
    watching: bool,
    /// Dropping one removes its file.
    files: Vec<TempPath>,
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry { watching: false, files: Vec::new() });

fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A temporary file's entry in the registry.
pub(super) struct Pending(PathBuf);

impl Pending {
    pub(super) fn create(folder: &Path) -> io::Result<(File, Self)> {
        let mut registry = registry();
        if !registry.watching {
            #[cfg(unix)]
            watch_signals()?;
            registry.watching = true;
        }
        // Unlike tempfile's own, this file gets the usual permissions.
        let made = tempfile::Builder::new()
            .prefix(".protosolve-")
            .make_in(folder, |path| File::create_new(path));
        let (file, path) = made?.into_parts();
        let pending = Self(path.to_path_buf());
        registry.files.push(path);
        Ok((file, pending))
    }

    pub(super) fn rename(self, target: &Path) -> io::Result<()> {
        let mut registry = registry();
        let path = registry.files.extract_if(.., |path| **path == *self.0).next();
        Ok(path.ok_or(io::ErrorKind::NotFound)?.persist(target)?)
    }
}

impl Drop for Pending {
    fn drop(&mut self) {
        registry().files.retain(|path| **path != *self.0);
    }
}

#[cfg(unix)]
fn watch_signals() -> io::Result<()> {
    use std::io::IsTerminal;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGQUIT, SIGTERM, SIGXFSZ])?;
    // `nohup` ignores hang-ups, which a handler would undo; it also takes the terminal away.
    if io::stderr().is_terminal() {
        signals.add_signal(SIGHUP)?;
    }
    std::thread::Builder::new().spawn(move || {
        // Once caught, the limit on a file's size is an ordinary failed write.
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            // The lock is held to the end, so that no other file is begun.
            let mut registry = registry();
            registry.files.clear();
            if signal_hook::low_level::emulate_default_handler(signal).is_err() {
                std::process::exit(128 + signal);
            }
        }
    })?;
    Ok(())
}
