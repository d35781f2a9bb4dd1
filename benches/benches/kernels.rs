//! The vector kernels beside the scalar ones, and the transform beside that of `tfhe-ntt`.
//!
//! It ends with a table of ratios, from the fastest sample of each.

#![allow(missing_docs)]

use std::collections::HashMap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::Criterion;
use rks_benches::{Workload, field};
use rks_field::{DiscreteLog, Field, LogBase, PolyRing, Rng, Subgroup, WordField, slices};
use rks_poly::{Answers, BlackBox, Progression};

/// The least time for one run of each kernel, unless a filter left it out.
type Times = Vec<(String, Option<Duration>)>;

/// The binary logarithms of the lengths that are compared with the peer.
const TRANSFORMS: [u32; 3] = [10, 14, 18];

/// A busy spell of the machine can last through one benchmark, and would then spoil its ratios.
const ROUNDS: usize = 4;

struct Timer {
    criterion: Criterion,
    least: HashMap<String, Duration>,
}

impl Timer {
    /// Runs the benchmark, and gives the least time for one iteration in any round so far.
    fn measure(&mut self, name: &str, work: &mut dyn FnMut()) -> Option<Duration> {
        self.criterion.bench_function(name, |bencher| {
            bencher.iter_custom(|iterations| {
                let started = Instant::now();
                (0..iterations).for_each(|_| work());
                let elapsed = started.elapsed();
                let each = elapsed.div_f64(iterations as f64);
                let least = self.least.entry(name.to_owned()).or_insert(each);
                *least = each.min(*least);
                elapsed
            });
        });
        self.least.get(name).copied()
    }
}

fn kernels(timer: &mut Timer, field: WordField) -> Times {
    let mut rng = Rng::new(1);
    let mut times = Vec::new();
    let mut time = |name: &str, work: &mut dyn FnMut()| {
        let label = format!("{name}/{}/{} lanes", field.modulus(), field.lanes());
        times.push((name.to_owned(), timer.measure(&label, work)))
    };

    let ring = PolyRing::new(&field);
    let mut data = field.random_units(1 << 14, &mut rng);
    let ntt = ring.ntt(data.len()).expect("the field has the roots");
    time("Transform of 2¹⁴ points", &mut || {
        ntt.forward(black_box(&mut data))
    });

    let bits = field.modulus().ilog2().min(56);
    let base = LogBase::new(&Subgroup::smooth(&field), 1 << bits).expect("the group is smooth");
    let table = DiscreteLog::new(&base, 1 << 20);
    let powers: Vec<_> = (0..1 << 14)
        .map(|_| field.pow(base.element(), rng.below(1 << bits).into()))
        .collect();
    time(&format!("Logarithms of {bits} bits"), &mut || {
        drop(black_box(table.logs(&powers)))
    });

    for (name, workload) in [
        ("Probes of Toeplitz 12", Workload::toeplitz(12)),
        (
            "Probes of a product",
            Workload::new("", Workload::power_of_ten(6).text()),
        ),
    ] {
        let program = workload.program();
        let evaluator = program.over(field).expect("it has no division");
        let [start, ratio] = [(); 2].map(|()| field.random_units(evaluator.variables(), &mut rng));
        let mut values = vec![field.zero(); 4096];
        let progression = Progression::new(&start, &ratio, values.len());
        time(name, &mut || {
            evaluator
                .evaluate_progression(progression, &mut Answers::new([&mut values[..]]))
                .expect("text cannot fail")
        });
    }
    times
}

/// The peer's time over ours, there and back, with its words of 64 bits and, if the prime fits, of 32.
fn beside_the_peer(timer: &mut Timer, field: WordField, len: usize) -> [Option<f64>; 2] {
    let label = format!("{len} points there and back/{}", field.modulus());
    let ring = PolyRing::new(&field);
    let ntt = ring.ntt(len).expect("the field has the roots");
    let mut data = slices::powers(&field, field.one(), field.embed(7), len);
    let mut words: Vec<u64> = data.iter().map(|&element| field.value(element)).collect();
    let ours = timer.measure(&format!("{label}/rks"), &mut || {
        ntt.forward(black_box(&mut data));
        ntt.backward(black_box(&mut data));
    });
    let plan =
        tfhe_ntt::prime64::Plan::try_new(len, field.modulus()).expect("the field has the roots");
    let theirs = timer.measure(&format!("{label}/tfhe-ntt"), &mut || {
        plan.fwd(black_box(&mut words));
        plan.inv(black_box(&mut words));
    });
    let narrow = u32::try_from(field.modulus()).ok().and_then(|modulus| {
        let plan = tfhe_ntt::prime32::Plan::try_new(len, modulus)?;
        let mut words: Vec<u32> = words.iter().map(|&word| word as u32).collect();
        timer.measure(&format!("{label}/tfhe-ntt, 32 bits"), &mut || {
            plan.fwd(black_box(&mut words));
            plan.inv(black_box(&mut words));
        })
    });
    [theirs, narrow].map(|theirs| Some(theirs?.div_duration_f64(ours?)))
}

fn cell(ratio: Option<f64>) -> String {
    ratio.map_or("not measured".into(), |ratio| format!("{ratio:.1}"))
}

/// Runs every benchmark once.
fn tables(timer: &mut Timer) -> String {
    let word = |modulus| WordField::new(modulus).expect("it is a prime");
    let fields = [
        ("62 bits", field()),
        ("Goldilocks", word(0xffff_ffff_0000_0001)),
        ("BabyBear", word(2_013_265_921)),
    ];
    let mut lines = vec!["| Field | Kernel | Scalar (µs) | AVX2 | AVX-512 |".to_owned()];
    for (name, field) in fields {
        let scalar = kernels(timer, field.scalar());
        let vectors = [4, 8].map(|lanes| {
            let narrowed = field.with_lanes(lanes);
            (narrowed.lanes() == lanes).then(|| kernels(timer, narrowed))
        });
        for (place, (kernel, time)) in scalar.into_iter().enumerate() {
            let gain =
                |times: &Option<Times>| Some(time?.div_duration_f64(times.as_ref()?[place].1?));
            let [narrow, wide] = vectors.each_ref().map(gain).map(cell);
            let time = cell(time.map(|time| time.as_secs_f64() * 1e6));
            lines.push(format!(
                "| {name} | {kernel} | {time} | {narrow} | {wide} |"
            ));
        }
    }
    lines.push(format!(
        "\nThe time of tfhe-ntt over ours, for 2 to the {TRANSFORMS:?} points:"
    ));
    for (name, field) in &fields {
        let ratios = TRANSFORMS.map(|log| beside_the_peer(timer, *field, 1 << log));
        for (place, bits) in [64, 32].into_iter().enumerate() {
            if field.modulus().ilog2() < bits {
                let cells = ratios.map(|ratios| cell(ratios[place])).join(" | ");
                lines.push(format!("| {name}, in words of {bits} bits | {cells} |"));
            }
        }
    }
    lines.join("\n")
}

fn main() {
    rayon::ThreadPoolBuilder::new()
        .num_threads(1)
        .use_current_thread()
        .build_global()
        .expect("there is no pool yet");
    let criterion = Criterion::default()
        .sample_size(10)
        .nresamples(1001)
        .warm_up_time(Duration::from_millis(50))
        .measurement_time(Duration::from_millis(150))
        .configure_from_args();
    let mut timer = Timer {
        criterion,
        least: HashMap::new(),
    };
    let mut latest = String::new();
    for _ in 0..ROUNDS {
        latest = tables(&mut timer);
    }
    timer.criterion.final_summary();
    println!("{latest}");
}
