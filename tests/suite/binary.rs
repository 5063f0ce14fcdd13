//! Runs the real binary in a scratch folder.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value as Json;

pub const PATH: &str = env!("CARGO_BIN_EXE_precedent");

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub struct Folder(tempfile::TempDir);

/// Feeds `input` from another thread, since a child may write before it has read it all.
pub fn feed(command: &mut Command, input: &[u8]) -> std::io::Result<Ran> {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output()
    })?;
    let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
    Ok(Ran {
        status: output.status.code().unwrap_or(-1),
        out: text(&output.stdout),
        err: text(&output.stderr),
    })
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// `line` is split into arguments as a shell would.
    pub fn pipe(&self, line: &str, input: impl AsRef<[u8]>) -> Ran {
        feed(
            Command::new(PATH)
                .args(shlex::split(line).unwrap())
                .current_dir(self.0.path()),
            input.as_ref(),
        )
        .unwrap()
    }

    pub fn run(&self, line: &str) -> Ran {
        self.pipe(line, "")
    }
}

pub fn pipe(line: &str, input: impl AsRef<[u8]>) -> Ran {
    Folder::with(&[]).pipe(line, input)
}

pub fn run(line: &str) -> Ran {
    pipe(line, "")
}

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

impl Ran {
    #[track_caller]
    pub fn json(&self) -> Json {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// Standard output, after success.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.status, 0, "{self:?}");
        self.out
    }

    #[track_caller]
    pub fn fails_with(&self, status: i32, parts: &[&str]) {
        let said = format!("{}{}", self.out, self.err);
        assert!(
            self.status == status && parts.iter().all(|part| said.contains(part)),
            "{parts:?}: {}\n{said:.2000}",
            self.status
        );
    }
}
