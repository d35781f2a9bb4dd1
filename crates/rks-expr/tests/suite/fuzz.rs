//! Seeded fuzzing. Set `RKS_FUZZ_ROUNDS` for a longer run.

use std::panic::RefUnwindSafe;

use rks_expr::Diagnostic;
use rks_expr::solve::{self, Solver};

use super::*;

const PIECES: &str = "x|y2|e|I|s[1, 2]|x(1)|f|0|1|7|0.5|2e3|99999999999999999999|9223372036854775808|+|-|*|/|//|^|**|²|⁻|(|)|(|)|[|]|{|}|{{|}}|,|;|:|=|:=|\
    det|Matrix|Rational|Num|Local |\"| |\t|\n|\r\n|\\\n|\\|\\[Mu]|(*|*)|#|/*|`|.|α|−|\u{feff}|\0|sep=;|\
    $|[[|]]|Tr|matrix|QQ|0xf|(%o1)|%1 = |```|\n* |--|_(0,1)|p.q|xy|\"F\"|[1,1]|_|%|% a b|...|.*|'|syms |clc|det |(2) |2. |==|->|G[1]|@|\n\n|Digits";
const SAMPLES: [&str; 11] = [
    "syms x e\nf = [x 1; e x]; % it\nf(1,2) + det(f.^2')",
    "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 1.5\n2 1 -3\n",
    "R = QQ[x]; f = matrix{{x}}; det f",
    "f = (x + 1)^3/y2; {f, 2 f^-1}",
    "{{x, 1}, {y2, det([[1, x], [e, 0]])}}",
    "x;\"1 + y2\"\n0;-x\n",
    "[x -1; 2x 1//3]",
    "3x2y-1/2z",
    "f : matrix([x, 1], [y2, e])$ f[1,2];",
    "[x + 1  -1]\n[  2*x   e]",
    "f = {{x, 1}, {0, e}}; Tr[f] + f[[1,1]]",
];

const SYSTEMS: [&str; 6] = [
    "x + e*y2 == 1; x - y2 == 2/e",
    "(1) x + y2 = e\n(2) x = 3*y2\n",
    "f = x + e; p = y2 - x; [f, p]",
    "{{1, e}, {0, 2}}.{x, G[1]} == {1, 0}",
    "G[1,0]*(e + 1)\nG[0,1]*-2\n\nG[0,1]*e^-1\nG@7*(1/2)\n\n",
    "{f -> e*G[1] + G[2]/e}",
];

/// Reads mutations of the `samples`, with the number of the round. Some must be accepted.
fn fuzz(samples: &[&str], read: impl Fn(&str, usize) -> Result<(), Diagnostic> + RefUnwindSafe) {
    let pieces: Vec<&str> = PIECES.split('|').collect();
    let mut rng = Rng::new(1);
    let mut accepted = 0;
    let rounds = std::env::var("RKS_FUZZ_ROUNDS").map_or(30_000, |rounds| rounds.parse().unwrap());
    for round in 0..rounds {
        let sample = samples.get(rng.below(samples.len() as u64 * 4 / 3) as usize);
        let mut bytes = sample.unwrap_or(&"").as_bytes().to_vec();
        for _ in 0..=rng.below(if bytes.is_empty() { 12 } else { 3 }) {
            let start = rng.below(bytes.len() as u64 + 1) as usize;
            bytes.splice(
                start..bytes.len().min(start + rng.below(3) as usize),
                pieces[rng.below(pieces.len() as u64) as usize].bytes(),
            );
        }
        let Ok(text) = rks_expr::decode(bytes) else {
            continue;
        };
        let outcome = std::panic::catch_unwind(|| read(&text, round));
        match outcome.unwrap_or_else(|_| panic!("{text:?} panics")) {
            Ok(()) => accepted += 1,
            Err(error) => {
                assert!(text.is_char_boundary(error.offset()) && !error.message().is_empty())
            }
        }
    }
    assert!(accepted > rounds / 50);
}

#[test]
fn no_text_panics_and_every_message_has_a_place() {
    let compilers = [
        Compiler::new(),
        Compiler::new().determinants(),
        Compiler::new().variables(["x", "y", "z"]),
        Compiler::new().modulus(field()),
    ];
    fuzz(&SAMPLES, |text, round| {
        compilers[round % 4]
            .compile(text)
            .map(|program| drop(meaning(&program)))
    });
}

#[test]
fn no_system_panics_and_every_elimination_passes_its_check() {
    fuzz(&SYSTEMS, |text, round| {
        let compiler = Compiler::new();
        let forms = match round % 4 {
            0 => compiler.kira(text),
            1 => compiler.combinations(text, ["G", "x"]),
            _ => compiler.system(text, &["x", "y2", "G"]),
        }?;
        let outcome = Solver::new()
            .seed(1)
            .reduce(forms.system(), forms.coefficients().clone());
        assert!(
            matches!(outcome, Ok(_) | Err(solve::Error::NoSolution(_))),
            "{outcome:?}"
        );
        Ok(())
    });
}
