//! A file that is removed unless it is renamed, even if a signal ends the process.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

pub struct TemporaryFile {
    file: File,
    path: PathBuf,
}

struct Registry {
    paths: Vec<PathBuf>,
    is_watched: bool,
}

/// Locked while a file is created, renamed or removed, so that a signal comes before or after.
static REGISTRY: Mutex<Registry> = Mutex::new(Registry {
    paths: Vec::new(),
    is_watched: false,
});

/// Ctrl-C also ends the program that feeds us, and truncated input must not be committed.
static IS_INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

impl TemporaryFile {
    /// `create` is given unused names in `folder`.
    pub fn create(
        folder: &Path,
        create: impl FnMut(&Path) -> io::Result<File>,
    ) -> io::Result<Self> {
        let mut registry = registry();
        if !registry.is_watched {
            watch_signals()?;
            registry.is_watched = true;
        }
        let named = tempfile::Builder::new()
            .prefix(".precedent")
            .disable_cleanup(true)
            .make_in(folder, create)
            .map_err(|error| {
                io::Error::other(format!("no file can be made in its folder: {error}"))
            })?;
        let path = named.path().to_owned();
        registry.paths.push(path.clone());
        Ok(Self {
            file: named.into_file(),
            path,
        })
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn rename(self, destination: &Path) -> io::Result<()> {
        let mut registry = registry();
        if IS_INTERRUPTED.load(Ordering::SeqCst) {
            return Err(io::Error::other("the run was interrupted"));
        }
        fs::rename(&self.path, destination)?;
        registry.paths.retain(|path| *path != self.path);
        Ok(())
    }
}

impl Drop for TemporaryFile {
    fn drop(&mut self) {
        let mut registry = registry();
        if let Some(index) = registry.paths.iter().position(|path| *path == self.path) {
            let _ = fs::remove_file(registry.paths.swap_remove(index));
        }
    }
}

/// No other file can be made while the result is held.
fn remove_all() -> MutexGuard<'static, Registry> {
    let registry = registry();
    for path in &registry.paths {
        let _ = fs::remove_file(path);
    }
    registry
}

#[cfg(unix)]
fn watch_signals() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
    // Once this is caught, a write past `ulimit -f` is an ordinary error.
    signal_hook::flag::register(SIGXFSZ, Arc::default())?;
    let fatal: Vec<_> = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU]
        .into_iter()
        .filter(|&signal| !is_ignored(signal))
        .collect();
    let mut signals = signal_hook::iterator::Signals::new(&fatal)?;
    for signal in fatal {
        signal_hook::flag::register(signal, IS_INTERRUPTED.clone())?;
    }
    std::thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().next() {
            let _registry = remove_all();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    })?;
    Ok(())
}

/// Whether the caller has set `signal` to be ignored, as `nohup` does.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    use std::io::IsTerminal;
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask & (1 << (signal - 1)) != 0,
        // Only Linux reports this. Elsewhere, `nohup` is recognised by the lack of a terminal.
        None => signal == signal_hook::consts::SIGHUP && !io::stderr().is_terminal(),
    }
}

#[cfg(windows)]
fn watch_signals() -> io::Result<()> {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    let handler = || {
        IS_INTERRUPTED.store(true, Ordering::SeqCst);
        let _registry = remove_all();
        std::process::exit(STATUS_CONTROL_C_EXIT.cast_signed());
    };
    ctrlc::set_handler(handler).map_err(io::Error::other)
}
