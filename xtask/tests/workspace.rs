//! The layering of the crates, the manual's references, and a short run of every task.

use std::path::Path;
use std::process::Command;

/// A crate may depend only on those before it.
const LAYERS: [&str; 20] = [
    "field",
    "rational",
    "poly",
    "subst",
    "diversify",
    "univariate",
    "linalg",
    "interp",
    "quotient",
    "lift",
    "slp",
    "syntax",
    "solve",
    "arith",
    "factor",
    "expand",
    "expr",
    "job",
    "cli",
    "python",
];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn xtask(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_xtask"))
        .args(arguments)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn each_crate_is_complete_and_depends_only_on_lower_layers() {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--format-version", "1"])
        .current_dir(root())
        .output()
        .unwrap();
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let layer = |item: &serde_json::Value| {
        LAYERS
            .iter()
            .position(|name| item["name"] == format!("rks-{name}"))
    };
    let published: Vec<_> = metadata["packages"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|package| {
            Path::new(package["manifest_path"].as_str().unwrap()).starts_with(root().join("crates"))
        })
        .collect();
    assert_eq!(published.len(), LAYERS.len());
    for package in published {
        let folder = Path::new(package["manifest_path"].as_str().unwrap())
            .parent()
            .unwrap();
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            assert!(
                folder.join(file).is_file(),
                "{} lacks {file}",
                package["name"]
            );
        }
        for key in ["description", "license", "rust_version"] {
            assert!(package[key].is_string(), "{} has no {key}", package["name"]);
        }
        let own = layer(package).unwrap();
        for dependency in package["dependencies"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|dependency| dependency["path"].is_string())
        {
            assert!(
                layer(dependency).is_some_and(|other| other < own),
                "{} depends on {}",
                package["name"],
                dependency["name"]
            );
        }
    }
}

#[test]
fn the_map_of_the_paper_names_tests_that_exist() {
    fn sources(folder: &Path) -> String {
        let read = |path: &Path| {
            if path.is_dir() {
                sources(path)
            } else {
                std::fs::read_to_string(path).unwrap_or_default()
            }
        };
        std::fs::read_dir(folder)
            .unwrap()
            .map(|entry| read(&entry.unwrap().path()))
            .collect()
    }
    let page = std::fs::read_to_string(root().join("docs/paper.md")).unwrap();
    let code = sources(&root().join("crates"));
    let last_cells = page
        .lines()
        .filter_map(|line| line.strip_suffix(" |")?.rsplit('|').next());
    let tests: Vec<&str> = last_cells
        .flat_map(|cell| cell.split('`').skip(1).step_by(2))
        .collect();
    assert!(tests.len() > 25);
    for test in tests {
        assert!(code.contains(&format!("#[test]\nfn {test}()")), "{test}");
    }
}

#[test]
fn the_quick_benchmarks_and_experiments_write_their_pages() {
    let folder = tempfile::tempdir().unwrap();
    for task in ["bench", "experiments"] {
        xtask(&[task, "--quick", "--out", folder.path().to_str().unwrap()]);
    }
    for page in [
        "methods",
        "speed",
        "rational",
        "solve",
        "arithmetic",
        "planner",
        "command",
        "paper",
    ] {
        let tables: serde_json::Value = serde_json::from_slice(
            &std::fs::read(folder.path().join(page).with_extension("json")).unwrap(),
        )
        .unwrap();
        assert!(tables[0]["rows"][0].is_array(), "{page}");
    }
    assert!(
        std::fs::read_to_string(folder.path().join("methods-by-t.svg"))
            .unwrap()
            .contains("<polyline")
    );
}

#[test]
fn a_short_soak() {
    assert!(xtask(&["soak", "--cases", "1500"]).contains("1500 passed"));
}
