//! Every run has a process of its own, for its time limit and its peak memory.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use super::jobs::Job;
use super::measured::Measured;

#[derive(clap::Args, Clone, Copy)]
pub struct Options {
    /// Small inputs, and no peer that needs installing
    #[arg(long)]
    pub quick: bool,
    /// The seconds allowed for one run. Those that a table cannot do without get twelve times as long
    #[arg(long, default_value_t = 10.0)]
    pub limit: f64,
    /// The seed of each run
    #[arg(long, default_value_t = 1)]
    seed: u64,
    #[arg(skip)]
    runs_once: bool,
}

pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .expect("this package lies in the workspace")
}

impl Options {
    pub fn pick<T>(&self, quick: T, full: T) -> T {
        if self.quick { quick } else { full }
    }

    pub fn long_limit(&self) -> f64 {
        12.0 * self.limit
    }

    /// `None` if the job is refused or takes longer than the limit. A wrong answer is an error.
    pub fn measure(&self, job: &Job) -> Result<Option<Measured>> {
        self.measure_within(job, 1, self.limit)
    }

    /// The same with the reason for a missing result.
    pub fn attempt(&self, job: &Job) -> Result<Result<Measured, String>> {
        let start = std::time::Instant::now();
        let run = self.measure(job)?;
        Ok(
            run.ok_or_else(|| match start.elapsed().as_secs_f64() < self.limit {
                true => "refused: the field or the degrees do not suit it".into(),
                false => format!("over {} s", self.limit),
            }),
        )
    }

    /// The least and the most probes that the job takes over some seeds.
    pub fn probes(&self, job: &Job) -> Result<[u64; 2]> {
        let mut range = [u64::MAX, 0];
        for seed in self.seed..self.seed + self.seeds() {
            let probes = Self {
                seed,
                runs_once: true,
                ..*self
            }
            .require(job, 1)?
            .probes;
            range = [range[0].min(probes), range[1].max(probes)];
        }
        Ok(range)
    }

    /// How many seeds that is.
    pub fn seeds(&self) -> u64 {
        self.pick(2, 10)
    }

    /// For a run that a table cannot do without.
    pub fn require(&self, job: &Job, threads: usize) -> Result<Measured> {
        self.measure_within(job, threads, self.long_limit())?
            .context("a run that a table needs gave no result")
    }

    /// The runs that two processes finish in a second.
    pub fn two_processes(&self, job: &Job) -> Result<f64> {
        let rate = || self.require(job, 1).map(|run| run.total.recip());
        std::thread::scope(|scope| {
            let other = scope.spawn(rate);
            Ok(rate()? + other.join().expect("a failed run is an error")?)
        })
    }

    pub fn measure_within(
        &self,
        job: &Job,
        threads: usize,
        limit: f64,
    ) -> Result<Option<Measured>> {
        let mut command = Command::new(std::env::current_exe()?);
        command
            .arg("measure")
            .env("RAYON_NUM_THREADS", threads.to_string());
        let budget = if self.quick || self.runs_once {
            0.0
        } else {
            3.0
        };
        let output = run_within(
            &mut command,
            serde_json::to_vec(&(job, self.seed, budget))?,
            limit,
        )?;
        // The process repeats a short run, and prints each as it ends.
        let runs = output
            .lines()
            .map(serde_json::from_str::<Measured>)
            .collect::<Result<Vec<_>, _>>()?;
        let megabytes = runs.first().map_or(0.0, |run| run.megabytes);
        Ok(runs
            .into_iter()
            .min_by(|a, b| a.total.total_cmp(&b.total))
            .map(|best| Measured { megabytes, ..best }))
    }
}

/// What the command has printed when it ends, or when it is killed after `limit` seconds.
pub fn run_within(command: &mut Command, input: Vec<u8>, limit: f64) -> Result<String> {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let (mut stdin, mut stdout) = child
        .stdin
        .take()
        .zip(child.stdout.take())
        .context("both were piped")?;
    std::thread::spawn(move || stdin.write_all(&input));
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let mut output = String::new();
        sender.send(stdout.read_to_string(&mut output).map(|_| output))
    });
    let Ok(output) = receiver.recv_timeout(Duration::from_secs_f64(limit)) else {
        child.kill()?;
        child.wait()?;
        return Ok(receiver.recv()??);
    };
    if !child.wait()?.success() {
        bail!("{:?} failed", command.get_program());
    }
    Ok(output?)
}

pub fn measure_here() -> Result<()> {
    let (job, seed, budget): (Job, u64, f64) =
        serde_json::from_reader(std::io::BufReader::new(std::io::stdin()))?;
    let started = Instant::now();
    for _ in 0..7 {
        let Some(measured) = job.run(seed)? else {
            break;
        };
        let megabytes = rks_benches::peak_bytes().unwrap_or(0) as f64 / 1e6;
        println!(
            "{}",
            serde_json::to_string(&Measured {
                megabytes,
                ..measured
            })?
        );
        if started.elapsed().as_secs_f64() > budget * measured.total.clamp(0.1, 2.0) {
            break;
        }
    }
    Ok(())
}
