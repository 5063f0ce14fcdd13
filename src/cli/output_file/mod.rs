//! Writes a user's file safely.
//!
//! A regular file is replaced atomically, or left as it was with an error that says why.
//! Anything else is written through.

mod attributes;
mod temporary;

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use same_file::Handle;

use temporary::TemporaryFile;

pub enum OutputFile {
    /// A device, a pipe, or a file that the caller has opened for us.
    Stream(File),
    Replacement(Replacement),
}

pub struct Replacement {
    temporary: TemporaryFile,
    /// Symbolic links are resolved, so that they are kept.
    destination: PathBuf,
    original: Option<Original>,
}

struct Original {
    handle: Handle,
    version: Version,
}

#[derive(PartialEq)]
struct Version {
    length: u64,
    modified: Option<SystemTime>,
}

impl Version {
    fn of(metadata: &Metadata) -> Self {
        Self {
            length: metadata.len(),
            modified: metadata.modified().ok(),
        }
    }
}

/// Where a path leads once its symbolic links are followed. Nothing need be there yet.
enum Destination {
    Path(PathBuf),
    /// An entry of `/dev/fd`. What it links to must not be replaced, as a log would be lost.
    Descriptor(PathBuf),
}

impl Destination {
    fn of(path: &Path) -> io::Result<Self> {
        const MAX_LINKS: usize = 40;
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            if lists_descriptors(folder_of(&path)) {
                return Ok(Self::Descriptor(path));
            }
            if !path.is_symlink() {
                return Ok(Self::Path(path));
            }
            path = folder_of(&path).join(fs::read_link(&path)?);
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn lists_descriptors(folder: &Path) -> bool {
    folder.canonicalize().is_ok_and(|folder| {
        folder == Path::new("/dev/fd") || folder.starts_with("/proc") && folder.ends_with("fd")
    })
}

fn open_descriptor(entry: &Path) -> io::Result<File> {
    // A duplicate shares the caller's position, so that what it writes next follows our output.
    #[cfg(unix)]
    if folder_of(entry).canonicalize().ok() == Path::new("/dev/fd").canonicalize().ok() {
        use std::os::fd::AsFd;
        if entry.ends_with("1") {
            return Ok(io::stdout().as_fd().try_clone_to_owned()?.into());
        }
        if entry.ends_with("2") {
            return Ok(io::stderr().as_fd().try_clone_to_owned()?.into());
        }
    }
    // Linux opens the file afresh, and shows in the link how the caller opened it.
    if entry.symlink_metadata()?.permissions().readonly() {
        return Err(io::Error::other("it is open only for reading"));
    }
    File::options().append(true).open(entry)
}

fn is_regular(file: &File) -> bool {
    #[cfg(windows)]
    if !winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk()) {
        return false;
    }
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

/// The identity of a regular file, whatever name it was opened by.
pub fn identity(handle: io::Result<Handle>) -> Option<Handle> {
    handle.ok().filter(|handle| is_regular(handle.as_file()))
}

fn changed() -> io::Error {
    io::Error::other("it has changed since it was read")
}

impl OutputFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let destination = match Destination::of(path)? {
            Destination::Descriptor(entry) => return open_descriptor(&entry).map(Self::Stream),
            Destination::Path(destination) => destination,
        };
        // The system would let a privileged user write it.
        if destination
            .metadata()
            .is_ok_and(|found| found.is_file() && found.permissions().readonly())
        {
            return Err(io::Error::other("it is read-only"));
        }
        // Renaming needs only permission on the folder, so this checks permission on the file.
        let original = match File::options().write(true).open(&destination) {
            Ok(file) if !is_regular(&file) => return Ok(Self::Stream(file)),
            Ok(file) => Some(Original {
                version: Version::of(&file.metadata()?),
                handle: Handle::from_file(file)?,
            }),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let temporary = TemporaryFile::create(folder_of(&destination), |path| match original {
            Some(_) => attributes::create_replacement(&destination, path),
            None => File::create_new(path),
        })?;
        // Tried now as well as at the end, so that a refusal comes before the work.
        if original.is_some() {
            attributes::copy(&destination, temporary.file())?;
        }
        Ok(Self::Replacement(Replacement {
            temporary,
            destination,
            original,
        }))
    }

    /// Whether this is the file `other`, which comes from [`identity`].
    pub fn is(&self, other: &Handle) -> bool {
        match self {
            Self::Stream(file) => file
                .try_clone()
                .and_then(Handle::from_file)
                .is_ok_and(|own| own == *other),
            Self::Replacement(Replacement { original, .. }) => original
                .as_ref()
                .is_some_and(|original| original.handle == *other),
        }
    }

    /// Puts what was written in the file's place. Without this, a regular file stays as it was.
    pub fn commit(self) -> io::Result<()> {
        let Self::Replacement(Replacement {
            temporary,
            destination,
            original,
        }) = self
        else {
            return Ok(());
        };
        // Windows may refuse to replace a file that is open.
        drop(original);
        if destination.is_file() {
            attributes::copy(&destination, temporary.file())?;
        }
        temporary.rename(&destination)
    }

    /// Commits what was made from the file's own contents, unless somebody has changed them
    /// meanwhile.
    pub fn commit_edit(self) -> io::Result<()> {
        if let Self::Replacement(Replacement {
            temporary,
            destination,
            original: Some(original),
        }) = &self
        {
            // The only other copy is about to be replaced.
            temporary.file().sync_all()?;
            if !destination
                .metadata()
                .is_ok_and(|now| Version::of(&now) == original.version)
            {
                return Err(changed());
            }
        }
        self.commit()
    }

    fn file(&self) -> &File {
        match self {
            Self::Stream(file) => file,
            Self::Replacement(replacement) => replacement.temporary.file(),
        }
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file().flush()
    }
}

/// Makes the regular file at `path` hold `new`, provided that it still holds `old`.
pub fn edit(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let irregular = || io::Error::other("it is not a regular file; give `-` to fix standard input");
    // Asked before opening it, since a pipe would wait for a reader.
    if !path.metadata()?.is_file() {
        return Err(irregular());
    }
    let mut output = OutputFile::create(path)?;
    if matches!(output, OutputFile::Stream(_)) {
        return Err(irregular());
    }
    if fs::read(path)? != old {
        return Err(changed());
    }
    output.write_all(new)?;
    output.commit_edit()
}
