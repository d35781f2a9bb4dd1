//! Real MPI jobs on this machine.

use super::*;

fn on_four_ranks(words: &str, rest: &[&str], input: &str) -> Run {
    let mut mpirun = Command::new("mpirun");
    mpirun.envs(
        [
            "OMPI_ALLOW_RUN_AS_ROOT",
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
            "OMPI_MCA_rmaps_base_oversubscribe",
        ]
        .map(|name| (name, "1")),
    );
    mpirun
        .env("OMPI_MCA_btl", "self,vader")
        .current_dir(env!("CARGO_MANIFEST_DIR"));
    Run::of(
        mpirun
            .args(["-n", "4", RKS])
            .args(words.split_whitespace())
            .args(rest),
        input.as_bytes(),
    )
}

#[test]
fn text_gives_the_same_result_for_the_same_probes() {
    for (options, text) in [
        ("", "(1 + 99*x + y^3 + x*z^2 + t)^17"),
        ("--modulus 17", "(x + y^40 + 1)^9"),
        ("", "x/(y - 1) + 1/(x*y + 3)^2"),
        (
            "--factored=all",
            "((1 + x + y + z + t)^7 + x)*((x*y + z - t + 2)^6 + y)",
        ),
        ("", "1/(x - y); (x + y + z + 1)^12/(x - y); z/(x + 1)"),
        ("--where r^2=x+1", "(r + sin(q) + y)^5"),
    ] {
        // Without a method, a lone process may choose direct arithmetic.
        let words = format!("interpolate - --method auto --seed 1 --format json {options}");
        let spread = on_four_ranks(&words, &[], text).json();
        let alone = Run::of(&mut command(&words, &[]), text.as_bytes()).json();
        assert!(
            spread["results"] == alone["results"]
                && spread["stats"]["probes"] == alone["stats"]["probes"]
        );
    }
}

#[test]
fn a_program_runs_on_every_worker_and_its_checkpoint_resumes_anywhere() {
    let folder = tempfile::tempdir().unwrap();
    let [journal, log] = ["journal", "log"].map(|name| folder.path().join(name));
    let program = python(&format!(
        "open({log:?}, 'a').write(f'{{os.getpid()}}\\n')\nprint(pow(1 + x + y, 9, p) * pow(x - y, -1, p), flush=True)"
    ));
    let words = format!(
        "interpolate --vars x,y --checkpoint {} -- python3 -c",
        text_of(&journal)
    );
    let expected = expand("(1 + x + y)^9/(x - y)");
    assert_eq!(on_four_ranks(&words, &[&program], "").result(), expected);
    let asked = std::fs::read_to_string(&log).unwrap();
    assert_eq!(
        asked
            .lines()
            .collect::<std::collections::HashSet<_>>()
            .len(),
        3
    );
    assert_eq!(rks(&words, &[&program]).result(), expected);
    assert_eq!(std::fs::read_to_string(&log).unwrap(), asked);
}

#[test]
fn errors_end_the_job_and_are_printed_once() {
    let bad_text = on_four_ranks("interpolate -e (x", &[], "");
    bad_text.fails(2, &["never closed"]);
    assert_eq!(bad_text.stderr.matches("never closed").count(), 1);
    on_four_ranks(
        "interpolate --vars x,y -- python3 -c",
        &[&python("sys.exit('broken')")],
        "",
    )
    .fails(1, &["rank ", "exited", "broken"]);
    assert_eq!(on_four_ranks("gcd -e x^2-1;x+1", &[], "").result(), "x + 1");
}

const LINKED_WITH_MPI: &str = r#"
#include <mpi.h>
#include <stdio.h>
int main(int count, char **arguments) {
    unsigned long long p, x;
    MPI_Init(&count, &arguments);
    while (scanf("%llu %llu", &p, &x) == 2) {
        printf("%llu\n", x + 1);
        fflush(stdout);
    }
    return MPI_Finalize();
}
"#;

#[test]
fn a_program_that_is_linked_with_mpi_starts_a_job_of_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let [source, binary] = ["box.c", "box"].map(|name| folder.path().join(name));
    std::fs::write(&source, LINKED_WITH_MPI).unwrap();
    Run::of(
        Command::new("mpicc").arg("-o").args([&binary, &source]),
        b"",
    )
    .result();
    let run = on_four_ranks("interpolate --vars x --", &[text_of(&binary)], "");
    assert_eq!(run.result(), "x + 1");
}

#[test]
fn in_a_task_farm_each_rank_works_alone() {
    let run = on_four_ranks("interpolate --no-mpi -q -e x", &[], "");
    assert_eq!(run.result(), "x\nx\nx\nx");
}

#[test]
fn a_system_is_solved_on_all_ranks() {
    let words = "solve examples/bubble.kira --targets examples/bubble-targets.txt";
    assert_eq!(
        on_four_ranks(words, &[], "").result(),
        rks(words, &[]).result()
    );
}
