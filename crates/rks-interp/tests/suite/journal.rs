//! Resuming, damage and refusal.

use std::fs;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use rks_interp::{Journal, JournalError, Revision, from_fn};

use super::*;

/// Interpolates through the journal, and gives the probes in all and those that reached the box.
fn resume(path: &Path) -> Result<(u64, u64), JournalError> {
    let f = field();
    let calls = AtomicU64::new(0);
    let journal = Journal::open(path, b"problem", None)?;
    let polynomial = with_support(&f, random_support(3, 9, 30));
    let black_box = from_fn(&f, 3, |x| {
        calls.fetch_add(1, Ordering::Relaxed);
        polynomial.evaluate(&f, x)
    });
    // With a degree no point is visited twice, so that each probe has its own record.
    let found = Interpolator::new()
        .degree(9)
        .seed(journal.seed())
        .run(&journal.wrap(black_box))
        .unwrap();
    assert_eq!(*found.polynomial(), polynomial);
    let report = found.report();
    let calls = calls.into_inner();
    assert_eq!(report.checkpoint_hits, report.probes - calls);
    Ok((report.probes, calls))
}

#[test]
fn a_journal_cut_anywhere_repeats_only_what_it_lost() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    let (probes, calls) = resume(&path).unwrap();
    assert_eq!((calls, resume(&path).unwrap()), (probes, (probes, 0)));
    let bytes = fs::read(&path).unwrap();
    let record = (bytes.len() - 48) / probes as usize;
    for length in (0..bytes.len()).step_by(97).chain([1, 47, 48, 49]) {
        fs::write(&path, &bytes[..length]).unwrap();
        let (total, calls) = resume(&path).unwrap();
        assert_eq!(total - calls, (length.saturating_sub(48) / record) as u64);
        assert_eq!(resume(&path).unwrap().1, 0);
    }
}

#[test]
fn fuzzed_journals_are_refused_untouched_or_give_the_right_answer() {
    let folder = tempfile::tempdir().unwrap();
    let mut rng = Rng::new(1);
    let path = folder.path().join("journal");
    resume(&path).unwrap();
    let original = fs::read(&path).unwrap();
    let rounds = std::env::var("RKS_FUZZ_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap());
    for _ in 0..rounds {
        let mut bytes = original.clone();
        let place = rng.below(original.len() as u64) as usize >> rng.below(8);
        let noise: Vec<u8> = (0..rng.below(40))
            .map(|_| [0, 255, rng.word() as u8][rng.below(3) as usize])
            .collect();
        bytes.splice(
            place..(place + rng.below(40) as usize).min(original.len()),
            noise,
        );
        fs::write(&path, &bytes).unwrap();
        match resume(&path) {
            Ok((_, calls)) => assert!(calls <= 3, "damage of 40 bytes cost {calls} probes"),
            Err(_) => assert!(place < 48 && fs::read(&path).unwrap() == bytes),
        }
    }
}

#[test]
fn each_refusal_names_its_cause_and_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    let journal = Journal::open(&path, b"problem", Some(7)).unwrap();
    assert!(matches!(
        Journal::open(&path, b"problem", None),
        Err(JournalError::InUse)
    ));
    drop(journal);
    let header = fs::read(&path).unwrap();
    assert!(matches!(
        Journal::open(&path, b"another", None),
        Err(JournalError::OtherProblem)
    ));
    assert!(matches!(
        Journal::open(&path, b"problem", Some(8)),
        Err(JournalError::OtherSeed(7))
    ));
    assert_eq!(fs::read(&path).unwrap(), header);
    let next = Revision::LATEST.number() + 1;
    let newer = [
        &header[..8],
        &[next as u8],
        &header[9..],
        b"records of the future",
    ]
    .concat();
    fs::write(&path, &newer).unwrap();
    assert!(
        matches!(Journal::open(&path, b"problem", None), Err(JournalError::Version(version)) if version == next)
    );
    assert_eq!(fs::read(&path).unwrap(), newer);
    fs::write(&path, "x + y").unwrap();
    assert!(matches!(
        Journal::open(&path, b"problem", None),
        Err(JournalError::NotAJournal)
    ));
}

#[test]
fn only_revisions_that_know_a_lookahead_follow_it() {
    let f = field();
    let probes = |revision, lookahead| {
        let hints = Hints::new()
            .with_revision(Revision::new(revision).unwrap())
            .with_workers(2)
            .with_lookahead(lookahead);
        let black_box = from_fn(&f, 2, |x| f.pow(f.add(x[0], x[1]), 5)).with_hints(hints);
        Interpolator::new()
            .seed(1)
            .run(&black_box)
            .unwrap()
            .report()
            .probes
    };
    assert_eq!([probes(1, 32), probes(2, 32)], [probes(1, 1), probes(2, 1)]);
    assert!(probes(3, 32) > probes(3, 1));
}
