//! The command as users run it.

mod algebra;
mod checkpoint;
#[cfg(feature = "mpi")]
mod cluster;
#[cfg(target_os = "linux")]
mod files;
mod formats;
mod limits;
mod manual;
mod output;
mod pins;
mod program;
mod solve;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

const RKS: &str = env!("CARGO_BIN_EXE_rks");
const PRIME: &str = "4589086656430080001";

#[derive(Debug)]
struct Run {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Run {
    fn of(command: &mut Command, input: &[u8]) -> Self {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let _ = child.stdin.take().unwrap().write_all(input);
        let output = child.wait_with_output().unwrap();
        Self {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
        }
    }

    #[track_caller]
    fn result(&self) -> &str {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self.stdout.trim_end()
    }

    #[track_caller]
    fn json(&self) -> serde_json::Value {
        serde_json::from_str(self.result()).unwrap()
    }

    #[track_caller]
    fn fails(&self, code: i32, words: &[&str]) {
        assert!(
            self.code == Some(code)
                && self.stdout.is_empty()
                && words.iter().all(|word| self.stderr.contains(word)),
            "{self:?}"
        );
    }
}

/// The command with these `words`, which are split at blanks, and then `rest` as they are.
fn command(words: &str, rest: &[&str]) -> Command {
    let mut command = Command::new(RKS);
    let mut words: Vec<&str> = words.split_whitespace().collect();
    // A checkpoint brings its own seed, and `--seed=` asks for a fresh one.
    let has_seed =
        |word: &&str| word.starts_with("--seed") || ["--checkpoint", "completions"].contains(word);
    if !words.is_empty() && !words.iter().chain(rest).any(has_seed) {
        words.insert(1, "--seed=1");
    }
    words.retain(|&word| word != "--seed=");
    command
        .args(words)
        .args(rest)
        .current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

fn rks(words: &str, rest: &[&str]) -> Run {
    Run::of(&mut command(words, rest), b"")
}

fn expand(text: &str) -> String {
    rks("interpolate -e", &[text]).result().into()
}

/// A Python program in x and y that runs `body` for each probe, the n-th from 0.
fn python(body: &str) -> String {
    format!(
        "import os, random, sys, time\nfor n, line in enumerate(sys.stdin):\n    p, x, y = map(int, line.split())\n    {}\n",
        body.replace('\n', "\n    ")
    )
}

fn text_of(path: &Path) -> &str {
    path.to_str().unwrap()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Runs the command in a folder with these files.
fn among(files: &[(&str, &[u8])], words: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    Run::of(command(words, &[]).current_dir(&folder), b"")
}
