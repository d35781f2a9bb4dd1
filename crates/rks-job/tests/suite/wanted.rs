//! Probes that serve only the outputs that are not finished.

use std::sync::atomic::{AtomicU64, Ordering};

use rks_job::{Form, Job, Journal, ModularBox, Route, Unknowns, WordField};
use rks_lift::{Answers, BlackBox, BoxError, Field, Points};

use crate::{expanding, results, shown};

const OUTPUTS: usize = 200;

/// Many small quotients and a large one. It spoils the outputs that are not wanted, and counts the others.
struct Table<'a>(Option<WordField>, &'a AtomicU64);

impl BlackBox<WordField> for Table<'_> {
    fn field(&self) -> WordField {
        self.0.unwrap()
    }

    fn variables(&self) -> usize {
        3
    }

    fn outputs(&self) -> usize {
        OUTPUTS
    }

    fn evaluate(
        &self,
        points: Points<'_, rks_lift::Residue>,
        answers: &mut Answers<'_, rks_lift::Residue>,
    ) -> Result<(), BoxError> {
        let f = self.field();
        let wanted = answers.wanted().map_or((0..OUTPUTS).collect(), Vec::from);
        for (index, x) in points.iter().enumerate() {
            let sum = f.add(f.add(x[0], x[1]), f.add(x[2], f.one()));
            (0..OUTPUTS).for_each(|output| answers.set(index, output, sum));
            for &output in &wanted {
                let above = if output == 7 {
                    f.pow(sum, 24)
                } else {
                    f.embed(output as u64)
                };
                answers.set(
                    index,
                    output,
                    f.mul(above, f.inv(f.sub(x[0], x[1])).unwrap_or_default()),
                );
            }
            self.1.fetch_add(wanted.len() as u64, Ordering::Relaxed);
        }
        Ok(())
    }
}

impl ModularBox for Table<'_> {
    fn modulo(&self, field: WordField) -> Option<Box<dyn BlackBox<WordField> + '_>> {
        Some(Box::new(Table(Some(field), self.1)))
    }
}

#[test]
fn finished_outputs_are_neither_asked_for_nor_stored() {
    let above = |output| {
        if output == 7 {
            "(x1 + x2 + x3 + 1)^24".into()
        } else {
            format!("{output}")
        }
    };
    let text: String = (0..OUTPUTS)
        .map(|output| format!("{}/(x1 - x2);", above(output)))
        .collect();
    let wanted = results(&expanding(), &text);
    for seed in 0..3 {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("probes");
        let values = AtomicU64::new(0);
        let table = Table(None, &values);
        let job = expanding();
        let [first, second] = [(); 2].map(|()| {
            let journal = Journal::open(&path, b"table", Some(seed)).unwrap();
            job.prepare_box(&table)
                .unwrap()
                .run(Route::default().checkpoint(&journal))
                .unwrap()
        });
        assert!(shown(&first) == wanted && shown(&second) == wanted);
        let probes = first.report().probes;
        assert_eq!(second.report().checkpoint_hits, probes);
        assert!(values.load(Ordering::Relaxed) < probes * OUTPUTS as u64 / 4);
        assert!(std::fs::metadata(&path).unwrap().len() < probes * 8 * OUTPUTS as u64 / 4);
    }
}

#[test]
fn a_narrowed_elimination_gives_the_largest_output() {
    let equation = |place: usize| {
        format!(
            "(a - {place})*u[{}] == u[{place}]*(b + c*{place} + 1) + v;",
            place + 1
        )
    };
    let text: String = (0..14).map(equation).collect();
    let job = Job::new(Unknowns::new(["u", "v"]).into());
    let probed = job.opaque(true).seed(1).run(&text).unwrap();
    assert!(probed.report().probes > 512);
    // The coefficient of u[0] in u[14] comes first.
    let factors: Vec<_> = (0..14)
        .map(|place| format!("(b + c*{place} + 1)/(a - {place})"))
        .collect();
    assert!(shown(&probed).split("; ").next() == Some(&results(&expanding(), &factors.join("*"))));
}

/// The output k is a multiple of the one of k modulo 40, and only every 400th is large. Some need a second prime.
fn many_multiples(output: usize) -> (i64, u64, u128) {
    let kind = output as u64 % 40;
    let degree = if output % 400 == 7 {
        26
    } else {
        u128::from(kind % 5)
    };
    (output as i64 / 40 - 9, kind + 1, degree)
}

#[test]
fn multiples_are_found_once_and_a_closure_hears_of_it() {
    const MANY: usize = 1200;
    let quotient = |output| {
        let (factor, slope, degree) = many_multiples(output);
        format!("{factor}*(9*x1 + {slope}*x2 + 2)^{degree}/(6*(x1 - x2));")
    };
    let text: String = (0..MANY).map(quotient).collect();
    let values = AtomicU64::new(0);
    let black_box = rks_lift::from_selective_modular_fn(2, MANY, |f, x, wanted, all| {
        let Some(below) = f.inv(f.mul(f.embed(6), f.sub(x[0], x[1]))) else {
            return Ok(None);
        };
        for &output in wanted {
            let (factor, slope, degree) = many_multiples(output);
            let sum = f.add(f.mul(f.embed(9), x[0]), f.mul(f.embed(slope), x[1]));
            let power = f.pow(f.add(sum, f.embed(2)), degree);
            all[output] = f.mul(f.mul(f.embed_signed(factor), power), below);
        }
        values.fetch_add(wanted.len() as u64, Ordering::Relaxed);
        Ok(Some(()))
    });
    for (seed, form) in (0..).zip([Form::Expanded, Form::FactoredDenominator, Form::Expanded]) {
        let job = expanding().form(form).seed(seed);
        // Fewer outputs at a time are not compared with each other.
        let statements: Vec<_> = text.split_inclusive(';').collect();
        let parts = statements
            .chunks(MANY / 2)
            .map(|part| results(&job, &part.concat()));
        values.store(0, Ordering::Relaxed);
        let outcome = job.run_box(&black_box).unwrap();
        assert!(shown(&outcome) == parts.collect::<Vec<_>>().join("; "));
        assert!(values.load(Ordering::Relaxed) < outcome.report().probes * MANY as u64 / 30);
    }
}
