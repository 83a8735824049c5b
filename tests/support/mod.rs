//! Running the real binary in a folder of its own.
#![allow(dead_code, reason = "each test crate uses a part")]

pub mod data;
pub mod history;

use std::{
    collections::BTreeMap,
    fs,
    io::{Read, Write},
    path::PathBuf,
    process::{Child, Command, Stdio},
    time::{Duration, Instant},
};

use serde_json::Value;

pub const OLL: &str = env!("CARGO_BIN_EXE_oll");

pub type Row = BTreeMap<String, String>;

pub struct Sandbox(tempfile::TempDir);

pub struct Outcome {
    /// As a shell shows it.
    pub status: Option<i32>,
    pub signal: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<std::process::Output> for Outcome {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        #[cfg(unix)]
        let signal = std::os::unix::process::ExitStatusExt::signal(&output.status);
        #[cfg(not(unix))]
        let signal = None;
        let status = output.status.code();
        Self {
            status: status.or(signal.map(|signal: i32| 128 + signal)),
            signal,
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Outcome {
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self
    }

    /// Asserts the exit status, and that the message has each of these parts.
    #[track_caller]
    pub fn fails(self, status: i32, parts: &[&str]) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        for part in parts {
            assert!(self.stderr.contains(part), "no `{part}` in: {}", self.stderr);
        }
        self
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok().stdout).unwrap()
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        let bytes = fs::read(self.path(name)).unwrap();
        let mut text = String::new();
        let unpacked =
            name.ends_with(".gz").then(|| flate2::read::GzDecoder::new(&bytes[..]).read_to_string(&mut text).unwrap());
        if unpacked.is_some() { text } else { String::from_utf8(bytes).unwrap() }
    }

    pub fn rows(&self, name: &str) -> Vec<Row> {
        rows(&self.read(name))
    }

    /// The names in a folder, sorted. Empty if there is none.
    pub fn files(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `oll` with arguments as a shell would split them.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(OLL);
        command.args(shlex::split(line).unwrap()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        self.run_with_input(line, "")
    }

    pub fn run_with_input(&self, line: &str, input: impl Into<Vec<u8>>) -> Outcome {
        assert_cmd::Command::from_std(self.command(line)).write_stdin(input).output().unwrap().into()
    }

    /// The child gets its signals' default actions, also if the tests were started under `nohup` or in the background.
    pub fn spawn(&self, line: &str) -> Child {
        #[cfg(unix)]
        handle_signals();
        self.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Runs a shell script in which `oll` is the binary under test.
    pub fn shell(&self, script: &str) -> Outcome {
        let folders = [PathBuf::from(OLL).parent().unwrap().to_owned()]
            .into_iter()
            .chain(std::env::split_paths(&std::env::var_os("PATH").unwrap()).collect::<Vec<_>>());
        let mut bash = Command::new("bash");
        bash.args(["-e", "-o", "pipefail", "-c", script]).env("PATH", std::env::join_paths(folders).unwrap());
        bash.current_dir(self.0.path()).output().unwrap().into()
    }

    /// The summary of `oll simulate` with these flags.
    #[track_caller]
    pub fn summary(&self, flags: &str) -> Value {
        self.run(&format!("simulate --json --no-trace {flags}")).json()
    }

    /// The updates of a workload or a replay, as in `+0 +1 -0`.
    #[track_caller]
    pub fn updates(&self, flags: &str) -> String {
        let rows = rows(&self.run(&format!("export {flags}")).ok().stdout);
        rows.iter()
            .map(|row| format!("{}{}", if row["op"] == "insert" { '+' } else { '-' }, row["rank"]))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The keys from left to right after a run of inserts, by its move log.
    pub fn final_order(&self, flags: &str) -> Vec<usize> {
        self.run(&format!("simulate --no-trace --moves moves.csv {flags}")).ok();
        let mut log = csv::Reader::from_path(self.path("moves.csv")).unwrap();
        let slots: BTreeMap<usize, u64> =
            log.deserialize().map(Result::unwrap).map(|(_, key, slot): (u64, _, _)| (key, slot)).collect();
        let mut keys: Vec<usize> = slots.keys().copied().collect();
        keys.sort_by_key(|key| slots[key]);
        keys
    }

    /// The names of the `algorithms` or the `workloads`.
    pub fn listed(&self, kind: &str) -> Vec<String> {
        self.run("list --json").json()[kind]
            .as_array()
            .unwrap()
            .iter()
            .map(|entry| entry["name"].as_str().unwrap().to_owned())
            .collect()
    }
}

/// An ignored signal is inherited, but a handled one is reset.
#[cfg(unix)]
fn handle_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT};

    static HANDLED: std::sync::Once = std::sync::Once::new();
    HANDLED.call_once(|| {
        for signal in [SIGINT, SIGHUP] {
            signal_hook::flag::register_conditional_default(signal, std::sync::Arc::new(true.into())).unwrap();
        }
    });
}

pub fn rows(csv: &str) -> Vec<Row> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

pub fn column<T: std::str::FromStr>(rows: &[Row], name: &str) -> Vec<T> {
    rows.iter().filter_map(|row| row[name].parse().ok()).collect()
}

/// A summary without the fields that may differ between equal runs.
pub fn counts(mut summary: Value) -> Value {
    summary.as_object_mut().unwrap().retain(|field, _| field != "seconds" && field != "workload");
    summary
}

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(content.as_ref()).unwrap();
    packer.finish().unwrap()
}

/// Waits for something that a child is about to do. The limit only ends a test that would hang.
pub fn wait_until(condition: impl Fn() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < Duration::from_secs(120), "it never happened");
        std::thread::sleep(Duration::from_millis(2));
    }
}

pub fn send(child: &Child, name: &str) {
    assert!(Command::new("bash").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success());
}

/// Sends a child a signal, and waits for it to end.
pub fn signal(child: Child, name: &str) -> Outcome {
    send(&child, name);
    child.wait_with_output().unwrap().into()
}
