//! `--baseline git:REVISION`, and `bisect` over commits.

use std::fs::{read_to_string, write};
use std::process::Command;

use crate::folders::{edit, plant_a_fault, started};
use crate::support::{Bench, Ran, command, finish};

fn git(bench: &Bench, arguments: &str) -> String {
    let mut git = Command::new("git");
    git.args(["-c", "user.name=a", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"]);
    let ran = finish(git.args(arguments.split(' ')).current_dir(bench.path("")));
    assert_eq!(ran.code, 0, "{ran:?}");
    ran.stdout.trim().to_owned()
}

fn commit(bench: &Bench, subject: &str) -> String {
    git(bench, "add --all");
    git(bench, &format!("commit --quiet --allow-empty --message={subject}"));
    git(bench, "rev-parse HEAD")
}

/// With a cache of its own, which git ignores.
fn run(bench: &Bench, arguments: &[&str]) -> Ran {
    let mut command = command();
    finish(
        command
            .args(arguments)
            .current_dir(bench.path(""))
            .env("REDERIVE_CACHE", bench.path("rederive-out/cache")),
    )
}

fn fuzz(bench: &Bench, more: &[&str]) -> Ran {
    let fixed = [
        "fuzz",
        "--engine=.",
        "--cases=4",
        "--seed=1",
        "--jobs=1",
        "--patterns=patterns.txt",
        "--json",
    ];
    run(bench, &[&fixed, more].concat())
}

fn repository() -> Option<Bench> {
    let bench = started("python", "git", &["xa+?"])?;
    git(&bench, "init --quiet");
    Some(bench)
}

#[test]
fn a_commit_is_built_once_beside_the_working_tree_and_passes_only_its_own_bugs() {
    let Some(bench) = repository() else { return };
    let log = bench.path("rederive-out/builds");
    edit(&bench, "rederive.toml", "run =", &format!("build = 'pwd >>{}'\nrun =", log.display()));
    std::fs::create_dir(bench.path("rederive-out")).unwrap();
    commit(&bench, "sound");
    plant_a_fault(&bench);
    let before = git(&bench, "status --porcelain");
    for _ in 0..2 {
        let ran = fuzz(&bench, &["--baseline=git:HEAD"]);
        assert!(ran.code == 1 && ran.new_findings()[0]["regression"] == true, "{ran:?}");
    }
    assert_eq!(read_to_string(&log).unwrap().matches("/cache/git/").count(), 1);
    assert_eq!(
        (git(&bench, "status --porcelain"), git(&bench, "worktree list").lines().count()),
        (before, 1)
    );

    commit(&bench, "faulty");
    assert_eq!(fuzz(&bench, &[]).code, 1);
    edit(&bench, "rederive.toml", "# baseline = \"git:main\"", "baseline = \"git:HEAD\"");
    let ran = fuzz(&bench, &[]);
    assert!(ran.code == 0 && ran.json()["baselines"].to_string().contains(" faulty)"), "{ran:?}");
    assert_eq!(fuzz(&bench, &["--baseline=git:HEAD~"]).code, 1);
    assert!(fuzz(&bench, &["--baseline=git:--all"]).stderr.contains("has no commit `--all`"));
    assert!(
        run(&bench, &["fuzz", "--baseline=git:HEAD"]).stderr.contains("needs an engine folder")
    );
}

#[test]
fn a_commit_from_before_the_manifest_runs_with_today_s_runner() {
    let Some(bench) = repository() else { return };
    edit(
        &bench,
        "runner.py",
        "re.compile(pattern,",
        "re.compile(__import__('library').read(pattern),",
    );
    write(bench.path("library.py"), "read = str").unwrap();
    git(&bench, "add library.py");
    git(&bench, "commit --quiet --message=old");
    write(bench.path("library.py"), "read = lambda it: it.replace('+?', '+')").unwrap();
    let ran = fuzz(&bench, &["--baseline=git:HEAD"]);
    assert!(ran.code == 1 && ran.new_findings()[0]["regression"] == true, "{ran:?}");
}

#[test]
fn bisect_names_the_commit_on_a_merged_branch_past_one_that_does_not_run() {
    let Some(bench) = repository() else { return };
    let good = commit(&bench, "first");
    write(
        bench.path("rederive.toml"),
        read_to_string(bench.path("rederive.toml")).unwrap() + "broken",
    )
    .unwrap();
    commit(&bench, "broken");
    edit(&bench, "rederive.toml", "broken", "");
    commit(&bench, "mended");
    git(&bench, "checkout --quiet -b side");
    commit(&bench, "harmless");
    plant_a_fault(&bench);
    let guilty = commit(&bench, "guilty");
    commit(&bench, "later");
    git(&bench, "checkout --quiet -");
    git(&bench, "merge --quiet --no-ff --message=merge side");

    let file = fuzz(&bench, &[]).new_findings()[0]["file"].as_str().unwrap().to_owned();
    let bisect =
        |more: &[&str]| run(&bench, &[&["bisect", &file, "--engine=.", "--json"], more].concat());
    let ran = bisect(&["--good", &good]);
    assert!(ran.code == 0 && ran.json()["first_wrong"] == guilty, "{ran:?}");
    assert_eq!(bisect(&["--good", &guilty]).code, 3);
    assert_eq!(bisect(&["--good", &good, "--bad", &good]).code, 3);
    assert!(bisect(&[]).stderr.contains("with --good"));
}
