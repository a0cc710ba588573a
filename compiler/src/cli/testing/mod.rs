//! `hornc test`: loads programs into the interpreter, and has `library(plunit)` run their tests.

mod coverage;
mod suites;

use std::ops::AddAssign;
use std::path::Path;
use std::process::ExitCode;

use hornc_runtime::executable::Process;
use hornc_runtime::loader::Report;
use hornc_runtime::{Error, Term};

use super::arguments::Tests;
use super::failure::{During, Failure, Result};
use super::interpreted::{show_counts, show_latest, start};
use super::output::{self, harmless, print};
use coverage::Coverage;
use suites::Suite;

/// What `'$run_tests'/3` counts, in its order, and last the programs whose tests could not all be run.
const OUTCOMES: [&str; 6] =
    ["passed", "failed", "blocked", "marked fixme", "skipped by a condition", "did not load or finish"];

#[derive(Default, Clone, Copy)]
struct Counts([u64; OUTCOMES.len()]);

impl Counts {
    const BROKEN: Counts = Counts([0, 0, 0, 0, 0, 1]);

    fn is_good(self) -> bool {
        matches!(self.0, [_, 0, .., 0])
    }

    fn words(self) -> String {
        let shown = self.0.iter().zip(OUTCOMES).enumerate().filter(|(at, (count, _))| *at < 2 || **count > 0);
        shown.map(|(_, (count, outcome))| format!("{count} {outcome}")).collect::<Vec<_>>().join(", ")
    }
}

impl AddAssign for Counts {
    fn add_assign(&mut self, other: Counts) {
        self.0.iter_mut().zip(other.0).for_each(|(count, more)| *count += more);
    }
}

pub fn run(tests: &Tests) -> Result<ExitCode> {
    let suites = suites::find(&tests.files)?;
    let lcov =
        tests.lcov.as_deref().map(|it| output::report_target(it, coverage::LCOV_START, "an LCOV file"));
    let (lcov, here) = (lcov.transpose()?, std::env::current_dir().during("find", Path::new("."))?);
    let mut coverage = (tests.coverage || lcov.is_some()).then(|| Coverage::new(&here, &tests.files));
    let mut total = Counts::default();
    for suite in &suites {
        let mut process = start(false, tests.memory.memory_limit, tests.arguments.clone());
        if coverage.is_some() {
            process.start_coverage();
        }
        let counts = run_suite(&mut process, suite, tests).or_else(|problem| {
            print(&format!("FAILED {}: {}\n", harmless(&suite.name()), harmless(&problem)))
                .map(|()| Counts::BROKEN)
        });
        // Its own hooks may print, and so may the next program: each starts on a new line.
        let _ = process.engine.query("'$run_at_halt', format(user_output, '~N', [])").holds();
        std::env::set_current_dir(&here).during("return to", &here)?;
        coverage.iter_mut().for_each(|coverage| coverage.add(&process));
        let counts = counts?;
        if suites.len() > 1 {
            print(&format!("{}: {}\n", harmless(&suite.name()), counts.words()))?;
        }
        total += counts;
    }
    if total.0 == Counts::default().0 {
        return Err(match tests.filter.is_empty() {
            true => Failure::new("there are no tests to run").hint(suites::WHERE_TESTS_ARE),
            false => Failure::new("no test has the text of `--filter` in its `unit:name`"),
        });
    }
    if let Some(coverage) = coverage {
        print(&coverage.report())?;
        lcov.map_or(Ok(()), |path| std::fs::write(&path, coverage.lcov()).during("write", &path))?;
    }
    print(&format!("{}: {}\n", if total.is_good() { "ok" } else { "FAILED" }, total.words()))?;
    Ok(if total.is_good() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The error says why the tests could not all be run.
fn run_suite(process: &mut Process, suite: &Suite, tests: &Tests) -> Result<Counts, String> {
    let stopped = |error: Error| format!("loading stopped: {error}");
    let loaded = |(report, outcome): (Report, hornc_runtime::Result<()>)| {
        show_counts();
        outcome.map_err(stopped)?;
        if report.has_errors() { Err("it has errors, so no test was run".to_owned()) } else { Ok(()) }
    };
    process.engine.query("nb_setval('$tests_wait', true)").holds().map_err(stopped)?;
    loaded(process.consult(&suite.sources[0], tests.search.setup(&suite.sources[1..]), show_latest))?;
    let modules = loaded_files(process).map_err(stopped)?;
    // How a source reads its own double quotes says nothing of how its tests do.
    let reading_as = |quotes: &str| format!(":- set_prolog_flag(double_quotes, {quotes}).\n");
    let load = |(module, file): (String, String)| {
        let (module, file) = (Term::atom(&module), Term::atom(&file));
        format!("{}:- load_files(({module}):{file}, [if(not_loaded)]).\n", reading_as("string"))
    };
    let directives: String = suite.test_files(&modules).into_iter().map(load).collect();
    let quotes =
        process.engine.query("current_prolog_flag(double_quotes, Quotes)").first().map_err(stopped)?;
    let quotes = quotes.and_then(|answer| answer.get("Quotes").ok()).unwrap_or_else(|| "string".to_owned());
    loaded(process.consult_text(Path::new("hornc test"), &(directives + &reading_as(&quotes))))?;
    // A goal that ends a script by halting does not end its tests.
    while let Err(error) = process.initialize() {
        matches!(error, Error::Halt(_)).then_some(()).ok_or_else(|| stopped(error))?;
    }
    let has_uncaught = process.engine.query("nb_current('$has_uncaught', _)").holds().map_err(stopped)?;
    let mut counts = run_tests(process, tests)?;
    if has_uncaught {
        let _ = print(&format!("FAILED {}: a directive raised an error\n", harmless(&suite.name())));
        counts += Counts::BROKEN;
    }
    Ok(counts)
}

/// Each file that has been loaded, with its module.
fn loaded_files(process: &mut Process) -> hornc_runtime::Result<Vec<(String, String)>> {
    let goal = "system:(source_file(File), (module_property(Module, file(File)) -> true ; Module = user))";
    let answers = process.engine.query(goal).into_iter();
    answers.map(|answer| answer.and_then(|it| Ok((it.get("File")?, it.get("Module")?)))).collect()
}

fn run_tests(process: &mut Process, tests: &Tests) -> Result<Counts, String> {
    let filters: Vec<Term> = tests.filter.iter().map(|text| Term::atom(text)).collect();
    let mut options = vec![Term::compound("command", ["true"]), Term::compound("filters", [filters])];
    options.extend(tests.timeout.map(|seconds| Term::compound("timeout", [seconds])));
    // After `$/1`, the interpreter leaves no choice point that any argument rules out, and so warns of none.
    let query = process.engine.query("$(nb_delete('$tests_wait')), '$run_tests'(all, Options, Counts)");
    let answer = query.bind("Options", options).first();
    let problem = match answer.and_then(|it| it.map(|it| it.get::<Vec<u64>>("Counts")).transpose()) {
        Ok(Some(found)) => return Ok(Counts(std::array::from_fn(|at| found.get(at).copied().unwrap_or(0)))),
        Ok(None) => "the run failed".to_owned(),
        Err(error) => error.to_string(),
    };
    let running =
        process.engine.query("format(user_output, '~N', []), nb_current('$running_test', Title)").first();
    let running = running.ok().flatten().and_then(|answer| answer.get::<String>("Title").ok());
    Err(match running.filter(|title| title != "[]") {
        Some(title) => format!("{title}: {problem}, so the tests after it were not run"),
        None => format!("{problem}, so not all tests were run"),
    })
}
