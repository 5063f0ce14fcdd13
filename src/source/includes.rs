use super::Source;

/// Opens the files that a text includes. Only the command line reads the disk.
pub trait Includes: Send + Sync {
    /// The file that `path` names when it is written in `from`, or why it cannot be read.
    /// One file always gives one shared `Source`, which is how cycles are recognised.
    fn open(&self, from: &Source, path: &str) -> Result<Source, String>;

    /// Whether `open` would find the file. Its text need not be read for that.
    fn find(&self, from: &Source, path: &str) -> Result<(), String> {
        self.open(from, path).map(drop)
    }

    /// Whether a failure to open a file proves that it is missing.
    fn is_complete(&self) -> bool {
        true
    }
}

pub struct NoIncludes;

impl Includes for NoIncludes {
    fn open(&self, _: &Source, _: &str) -> Result<Source, String> {
        Err("no files can be read here".to_owned())
    }

    fn is_complete(&self) -> bool {
        false
    }
}
