//! No file is harmed, a diff applies, and `check` never passes without reading.

use std::io::Write;
use std::process::{Command, Stdio};

use crate::binary::{self, Folder, feed, utf16};

const TRAP: &str = "println(5 + 2 * 3);\n";
const FIXED: &str = "println((5 + 2) * 3);\n";
const BROKEN: &str = "title\n.param a='1 +'\n";
const TABLE: &str = "table -d srl --derive 'b=a*2'";

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

fn names(folder: &Folder) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path("")).unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

fn has_patch() -> bool {
    let is_there = Command::new("patch").arg("--version").output().is_ok();
    assert!(
        is_there || std::env::var_os("PRECEDENT_REQUIRE_TARGETS").is_none(),
        "`patch` is not installed"
    );
    if !is_there {
        // Written past the test harness, which hides what a passing test prints.
        std::io::stderr()
            .write_all(b"skipped: `patch` is not installed, so no diff is applied\n")
            .unwrap();
    }
    is_there
}

#[track_caller]
fn apply_diff(folder: &Folder, arguments: &[&str]) {
    let mut check = Command::new(binary::PATH);
    let diff = check
        .args(["check", "--diff"])
        .args(arguments)
        .current_dir(folder.path(""))
        .output()
        .unwrap();
    let mut patch = Command::new("patch");
    patch
        .args(["-p0", "--force"])
        .args(cfg!(windows).then_some("--binary"))
        .current_dir(folder.path(""));
    feed(&mut patch, &diff.stdout).unwrap().ok();
}

#[test]
fn a_diff_applies_however_the_file_is_saved() {
    if !has_patch() {
        return;
    }
    let forms = |line: &str| -> Vec<Vec<u8>> {
        let text = format!("{line}{}// é\n{line}", "// café\n".repeat(9));
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        vec![
            text.clone().into(),
            text.trim_end().into(),
            text.replace('\n', "\r\n").into(),
            text.replacen('\n', "\r\n", 3).into(),
            text.replace('\n', "\r").into(),
            format!("{text}\u{1a}").into(),
            marked.clone().into(),
            encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
        ]
    };
    let folder = Folder::with(&[]);
    let name = |index: usize| format!("my models/form {index}.sway");
    for (index, before) in forms(TRAP).iter().enumerate() {
        folder.write(&name(index), before);
    }
    apply_diff(&folder, &[folder.path("my models").to_str().unwrap()]);
    for (index, after) in forms(FIXED).iter().enumerate() {
        assert_eq!(&folder.read(&name(index)), after, "form {index}");
    }
}

#[test]
fn a_read_only_file_is_refused_and_its_problems_are_still_reported() {
    let folder = Folder::with(&[("a.sway", TRAP), ("b.sway", TRAP), ("t.csv", "a\n1\n")]);
    for name in ["a.sway", "t.csv"] {
        let mut permissions = folder.path(name).metadata().unwrap().permissions();
        permissions.set_readonly(true);
        std::fs::set_permissions(folder.path(name), permissions).unwrap();
    }
    folder.run("check --fix").fails_with(
        2,
        &["`a.sway`: it is read-only", "flat-arithmetic", "fixed 1"],
    );
    folder
        .run(&format!("{TABLE} t.csv -o t.csv"))
        .fails_with(2, &["read-only"]);
    assert_eq!(
        ["a.sway", "b.sway", "t.csv"].map(|name| text(&folder, name)),
        [TRAP, FIXED, "a\n1\n"]
    );
    assert_eq!(names(&folder), ["a.sway", "b.sway", "t.csv"]);
}

#[test]
fn hard_links_are_never_parted() {
    let folder = Folder::with(&[("a.sway", TRAP), ("t.csv", "a\n1\n")]);
    std::fs::hard_link(folder.path("a.sway"), folder.path("twin")).unwrap();
    folder
        .run("check --fix a.sway")
        .fails_with(2, &["hard links"]);
    folder
        .run(&format!("{TABLE} t.csv -o twin"))
        .fails_with(2, &["hard links"]);
    assert_eq!(
        ["a.sway", "twin"].map(|name| text(&folder, name)),
        [TRAP; 2]
    );
    assert_eq!(names(&folder), ["a.sway", "t.csv", "twin"]);
}

#[test]
fn a_table_on_standard_input_is_known_to_be_its_own_output() {
    let folder = Folder::with(&[("t.csv", "\u{feff}a\r\n1\r\n")]);
    let mut table = Command::new(binary::PATH);
    table
        .args(shlex::split(TABLE).unwrap())
        .args(["-o", "t.csv"])
        .current_dir(folder.path(""));
    assert!(
        table
            .stdin(std::fs::File::open(folder.path("t.csv")).unwrap())
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(text(&folder, "t.csv"), "\u{feff}a,b\r\n1,2\r\n");
}

#[test]
fn with_no_path_check_reads_a_pipe_that_holds_text_and_else_the_folder() {
    let folder = Folder::with(&[("a.cir", BROKEN)]);
    for nothing in ["", "\r\n"] {
        folder
            .pipe("check -d nexxim", nothing)
            .fails_with(1, &["a.cir"]);
        folder.pipe("check", nothing).fails_with(1, &["a.cir"]);
    }
    assert_eq!(folder.pipe("check -d nexxim", ".param a=1\n").ok(), "");
    assert_eq!(folder.pipe("check --stdin-filename new.cir", "").ok(), "");
    let clean = Folder::with(&[("a.srl", "1")]);
    clean
        .pipe("check -d srl", "1 +")
        .fails_with(1, &["<stdin>"]);
    clean
        .pipe("check", "// precedent: dialect=sway\n1 +;")
        .fails_with(1, &["<stdin>"]);
    clean
        .pipe("check", "1 +")
        .fails_with(2, &["<stdin>", "-d DIALECT"]);
}

#[test]
fn a_pipe_that_is_never_closed_does_not_hold_up_a_plain_check() {
    let folder = Folder::with(&[("a.cir", BROKEN)]);
    let mut check = Command::new(binary::PATH);
    check.arg("check").current_dir(folder.path(""));
    let mut child = check
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let _open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("nothing came on standard input"));
}

#[test]
fn finding_nothing_to_check_is_a_warning_in_every_format() {
    let folder = Folder::with(&[
        ("build/a.cir", BROKEN),
        (".gitignore", "*.cir"),
        ("good/b.srl", "1"),
    ]);
    for format in ["human", "short", "json", "github", "sarif"] {
        folder
            .run(&format!("check --format {format} build"))
            .fails_with(0, &["warning: found no files", "ignored"]);
    }
    folder
        .run("check -d lux --deny-warnings")
        .fails_with(1, &["found no files"]);
    folder
        .run("check build good")
        .fails_with(0, &["nothing to check in `build`"]);
    folder.run("check build/a.cir").fails_with(1, &["a.cir"]);
}

#[test]
fn a_closed_pipe_does_not_hide_errors() {
    for (options, lines) in [
        ("--format=human", 1),
        ("--format=human", 150),
        ("--format=json", 150),
        ("--diff", 1),
    ] {
        let folder = Folder::with(&[
            ("a.sway", &TRAP.repeat(lines)),
            ("b.sway", &"1 +;\n".repeat(lines)),
        ]);
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut check = Command::new(binary::PATH);
        check
            .args(["check", ".", options])
            .current_dir(folder.path(""))
            .stdout(writer)
            .stderr(Stdio::null());
        assert_eq!(
            check.status().unwrap().code(),
            Some(1),
            "{options}, {lines} lines"
        );
    }
}

/// The file grows for as long as the run lasts.
#[test]
fn a_file_that_changed_since_it_was_read_is_not_overwritten() {
    let program = TRAP.repeat(3000);
    let folder = Folder::with(&[("a.sway", &program)]);
    let mut file = std::fs::File::options()
        .append(true)
        .open(folder.path("a.sway"))
        .unwrap();
    let mut check = Command::new(binary::PATH);
    check
        .args(["check", "--fix", "a.sway"])
        .current_dir(folder.path(""));
    let mut child = check
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut expected = program;
    while child.try_wait().unwrap().is_none() {
        file.write_all(b"\n").unwrap();
        expected.push('\n');
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    let output = child.wait_with_output().unwrap();
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("changed since it was read"),
        "{output:?}"
    );
    assert_eq!(text(&folder, "a.sway"), expected);
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
    use std::os::unix::process::ExitStatusExt;
    use std::process::Child;

    use super::*;
    use crate::binary::Ran;

    /// A shell in which `$0` is the binary, and `TABLE` stands for a whole command.
    fn shell(folder: &Folder, script: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args([
            "-c",
            &script.replace("TABLE", &format!("\"$0\" {TABLE}")),
            binary::PATH,
        ]);
        shell.current_dir(folder.path(""));
        shell
    }

    fn sh(folder: &Folder, script: &str) -> Ran {
        feed(&mut shell(folder, script), b"").unwrap()
    }

    /// Starts a table that waits for more input, and returns once its temporary file is there.
    fn start_writing(folder: &Folder, script: &str) -> Child {
        let mut child = shell(folder, script)
            .stdin(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        child.stdin.as_mut().unwrap().write_all(b"a\n1\n").unwrap();
        while !names(folder)
            .iter()
            .any(|name| name.starts_with(".precedent"))
        {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        child
    }

    #[test]
    fn output_to_a_descriptor_keeps_what_its_file_held() {
        for redirection in [
            "/dev/stdout >> log",
            "/dev/stderr 2>> log",
            "/dev/fd/1 >> log",
            "/dev/fd/7 7>> log",
            "link >> log",
            "/dev/stdout | cat >> log",
        ] {
            let folder = Folder::with(&[("t.csv", "a\n1\n"), ("log", "before\n")]);
            symlink("/dev/stdout", folder.path("link")).unwrap();
            sh(&folder, &format!("TABLE t.csv -o {redirection}")).ok();
            assert_eq!(text(&folder, "log"), "before\na,b\n1,2\n", "{redirection}");
        }
        let folder = Folder::with(&[("t.csv", "a\n1\n")]);
        sh(
            &folder,
            "{ echo before; TABLE t.csv -o /dev/stdout; echo after; } > log",
        )
        .ok();
        assert_eq!(text(&folder, "log"), "before\na,b\n1,2\nafter\n");
    }

    #[test]
    fn devices_and_named_pipes_are_written_through() {
        let folder = Folder::with(&[("t.csv", "a\n1\n")]);
        assert_eq!(
            sh(&folder, "TABLE t.csv -o /dev/null && test -c /dev/null").ok(),
            ""
        );
        let script = "mkfifo pipe; TABLE t.csv -o pipe & cat pipe; wait; test -p pipe";
        assert_eq!(sh(&folder, script).ok(), "a,b\n1,2\n");
    }

    #[test]
    fn a_table_is_never_written_into_while_it_is_read() {
        let folder = Folder::with(&[("t.csv", "a\n1\n")]);
        for rest in [
            "t.csv >> t.csv",
            "t.csv -o /dev/stdout >> t.csv",
            "-o /dev/fd/5 5>> t.csv < t.csv",
            "-o /dev/stdin < t.csv",
            "t.csv -o /dev/fd/3",
        ] {
            sh(&folder, &format!("TABLE {rest}")).fails_with(2, &["cannot write"]);
            assert_eq!(text(&folder, "t.csv"), "a\n1\n", "{rest}");
        }
    }

    #[test]
    fn symbolic_links_stay_even_if_they_dangle() {
        let folder = Folder::with(&[("t.csv", "a\r\n1\r\n"), ("sub/a.sway", TRAP)]);
        for (target, link) in [
            ("new.csv", "sub/last"),
            ("sub/last", "first"),
            ("t.csv", "alias"),
            ("loop", "loop"),
            ("sub/a.sway", "b.sway"),
        ] {
            symlink(target, folder.path(link)).unwrap();
        }
        folder.run(&format!("{TABLE} t.csv -o first")).ok();
        assert_eq!(text(&folder, "sub/new.csv"), "a,b\n1,2\n");
        folder.run(&format!("{TABLE} t.csv -o alias")).ok();
        assert_eq!(text(&folder, "t.csv"), "a,b\r\n1,2\r\n");
        folder
            .run(&format!("{TABLE} t.csv -o loop"))
            .fails_with(2, &["symbolic links"]);
        folder.run("check --fix").fails_with(0, &["fixed 1"]);
        assert_eq!(text(&folder, "sub/a.sway"), FIXED);
        assert!(
            ["first", "sub/last", "alias", "b.sway"]
                .iter()
                .all(|link| folder.path(link).is_symlink())
        );
    }

    #[test]
    fn owner_permissions_and_extended_attributes_are_kept() {
        let folder = Folder::with(&[("a.sway", TRAP), ("t.csv", "a\n1\n")]);
        let edits = [
            ("a.sway", "check --fix".to_owned()),
            ("t.csv", format!("{TABLE} t.csv -o t.csv")),
        ];
        for (name, command) in edits {
            let path = folder.path(name);
            // Only some users and file systems allow these two.
            drop(chown(&path, Some(1234), Some(5678)));
            drop(xattr::set(&path, "user.origin", b"lab"));
            std::fs::set_permissions(&path, std::fs::Permissions::from_mode(0o640)).unwrap();
            let attributes = || {
                let metadata = path.metadata().unwrap();
                (
                    metadata.uid(),
                    metadata.gid(),
                    metadata.mode(),
                    xattr::get(&path, "user.origin").ok(),
                )
            };
            let (before, contents) = (attributes(), folder.read(name));
            folder.run(&command).ok();
            assert_ne!(folder.read(name), contents);
            assert_eq!(attributes(), before);
        }
    }

    #[test]
    fn a_signal_leaves_the_old_file_and_nothing_else() {
        for (name, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
            let folder = Folder::with(&[("out.csv", "old")]);
            // A signal that the tests were started to ignore cannot be tried.
            if shell(&folder, &format!("kill -{name} $$"))
                .status()
                .unwrap()
                .success()
            {
                continue;
            }
            let mut child = start_writing(&folder, "exec TABLE -o out.csv");
            let _open = child.stdin.take();
            sh(&folder, &format!("kill -{name} {}", child.id())).ok();
            assert_eq!(child.wait().unwrap().signal(), Some(number));
            assert_eq!(
                (names(&folder), text(&folder, "out.csv")),
                (vec!["out.csv".into()], "old".into())
            );
        }
    }

    #[test]
    fn a_run_under_nohup_survives_a_hang_up() {
        let folder = Folder::with(&[]);
        let mut child = start_writing(&folder, "trap '' HUP; exec TABLE -o out.csv");
        sh(&folder, &format!("kill -HUP {}", child.id())).ok();
        assert!(child.wait().unwrap().success());
        assert_eq!(text(&folder, "out.csv"), "a,b\n1,2\n");
    }

    #[test]
    fn a_limit_on_file_size_is_an_error_that_leaves_nothing() {
        let (table, program) = (format!("a\n{}", "1\n".repeat(5000)), TRAP.repeat(100));
        let folder = Folder::with(&[("a.sway", &program), ("t.csv", &table)]);
        sh(&folder, "ulimit -f 1; TABLE t.csv -o t.csv").fails_with(2, &["too large"]);
        sh(&folder, "ulimit -f 1; \"$0\" check --fix").fails_with(2, &["too large"]);
        assert_eq!(names(&folder), ["a.sway", "t.csv"]);
        assert_eq!(
            (text(&folder, "a.sway"), text(&folder, "t.csv")),
            (program, table)
        );
    }

    #[test]
    fn what_cannot_be_read_in_a_folder_is_named() {
        let folder = Folder::with(&[("in/a.srl", "1"), ("out/b.srl", "1 +")]);
        symlink("../out", folder.path("in/more")).unwrap();
        folder
            .run("check in")
            .fails_with(0, &["`in/more` is a link to a folder"]);
        folder.run("check in/more").fails_with(1, &["b.srl"]);
        symlink("gone", folder.path("in/c.srl")).unwrap();
        folder
            .run("check in")
            .fails_with(2, &["`in/c.srl`: it is a broken link"]);
    }

    #[test]
    fn a_diff_applies_to_odd_names_and_through_links() {
        if !has_patch() {
            return;
        }
        let odd = [
            "tab\t.sway",
            "line\n.sway",
            "\"q\".sway",
            "back\\slash.sway",
            "é.sway",
            ".hidden/a.sway",
        ];
        let folder = Folder::with(&odd.map(|name| (name, TRAP)));
        symlink(".hidden/a.sway", folder.path("link.sway")).unwrap();
        apply_diff(&folder, &["."]);
        assert_eq!(odd.map(|name| text(&folder, name)), [FIXED; 6]);
    }

    /// Other systems refuse such names.
    #[cfg(target_os = "linux")]
    #[test]
    fn names_need_not_be_utf8() {
        use std::os::unix::ffi::OsStrExt;
        let folder = Folder::with(&[]);
        let path = |name: &[u8]| folder.path("").join(std::ffi::OsStr::from_bytes(name));
        let twins = [path(b"caf\xe8.sway"), path(b"caf\xe9.sway")];
        let reset = || {
            twins
                .iter()
                .for_each(|twin| std::fs::write(twin, TRAP).unwrap())
        };
        let contents = || {
            twins
                .each_ref()
                .map(|twin| std::fs::read_to_string(twin).unwrap())
        };
        reset();
        folder.run("check").fails_with(
            0,
            &["caf\\xE8.sway", "caf\\xE9.sway", "2 files: 2 warnings"],
        );
        folder.run("check --fix").ok();
        assert_eq!(contents(), [FIXED; 2]);
        if has_patch() {
            reset();
            apply_diff(&folder, &["."]);
            assert_eq!(contents(), [FIXED; 2]);
        }

        for (name, parameter) in [(b"d\xe8", "p"), (b"d\xe9", "q")] {
            let write =
                |file: &str, text: &str| std::fs::write(path(name).join(file), text).unwrap();
            std::fs::create_dir(path(name)).unwrap();
            write(
                "top.cir",
                &format!("title\n.include one.inc\n.param r='{parameter}*2'\n"),
            );
            write("one.inc", ".include two.inc\n");
            write("two.inc", &format!(".param {parameter}=21\n"));
            write("corners.lib", ".lib tt\n.include two.inc\n.endl\n");
        }
        assert_eq!(folder.run("check --format short").ok(), "");
        sh(
            &folder,
            "for f in d*/top.cir; do \"$0\" run \"$f\" || exit; done",
        )
        .fails_with(0, &["r  = 42"]);
        sh(
            &folder,
            "for f in d*/*.lib; do \"$0\" run --lib tt \"$f\" || exit; done",
        )
        .fails_with(0, &["p  = 21", "q  = 21"]);
    }
}
