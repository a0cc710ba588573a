//! A program with its queries, and what the tree model says that they write.

use std::fmt;
use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use crate::tree::{self, Database, Stop};
use crate::{runner, term};

/// The words of goals that the model looks at before it takes a query not to end.
const BUDGET: usize = 5000;

#[derive(Clone, Default)]
struct Shared(Arc<Mutex<Vec<u8>>>);

impl Write for Shared {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Clone)]
pub struct Case {
    /// One clause or directive on each line.
    pub text: String,
    pub options: hornc::Options,
    /// Only those whose outcome the model defines.
    pub queries: Vec<String>,
    pub expected: String,
    /// Whether the interpreter says what is expected, as the model cannot run the program.
    pub is_open: bool,
}

pub fn input(text: &str) -> hornc::Input {
    hornc::Input { path: "program.pl".into(), text: Some(text.to_owned()) }
}

/// A goal that writes each answer of `query` in turn, and then its exception. An error's context goes
/// on a line of its own, as the model has none.
fn reporting(query: &str) -> String {
    format!(
        "Query = ({query}), catch((Query, write_canonical(Query), nl, fail ; write_canonical(done)), Ball, \
         (Ball = error(Formal, Context) -> write_canonical(in(Context)), nl, write_canonical(Formal) ; \
         write_canonical(Ball))), nl"
    )
}

fn model_output(db: &mut Database, query: &str, budget: usize) -> Result<String, Stop> {
    tree::run(db, &term::read(&format!("{}.", reporting(query)))[0], budget)
}

impl Case {
    /// Asks the tree model.
    pub fn new(text: String, options: hornc::Options, mut queries: Vec<String>) -> Case {
        let (mut db, mut expected) = (Database::consult(&text), String::new());
        queries.retain(|query| match model_output(&mut db, query, BUDGET) {
            Err(Stop::Broken(why)) => panic!("{why} in\n{text}"),
            outcome => outcome.map(|output| expected += &output).is_ok(),
        });
        Case { text, options, queries, expected, is_open: false }
    }

    /// Asks the interpreter.
    pub fn interpreted(text: String, options: hornc::Options, queries: Vec<String>) -> Case {
        let case = Case { text, options, queries, expected: String::new(), is_open: true };
        Case { expected: case.run_interpreter(), ..case }
    }

    pub fn run_interpreter(&self) -> String {
        let (output, goals) = (Shared::default(), self.goals());
        let options = hornc_runtime::Options::new().output(output.clone()).error_output(io::sink());
        let goals: Vec<&str> = goals.iter().map(String::as_str).collect();
        let stop = runner::run(runner::interpreter(&self.text, options), &goals);
        String::from_utf8_lossy(&output.0.lock().unwrap()).into_owned() + &stop
    }

    pub fn goals(&self) -> Vec<String> {
        self.queries.iter().map(|query| reporting(query)).collect()
    }

    /// What the queries write with other clauses, which may take many more steps.
    pub fn evaluated(&self, mut db: Database) -> String {
        let mut output = |query: &String| model_output(&mut db, query, BUDGET * 2000);
        self.queries.iter().map(|query| output(query).unwrap_or_else(|stop| format!("{stop:?}\n"))).collect()
    }

    /// Compares what `who` wrote with the model's output.
    pub fn check(&self, who: &str, found: &str) -> Result<(), String> {
        let [expected, found] = [&self.expected, found].map(|text| {
            text.lines()
                .map(|line| if self.is_open { line.split("in(").next().unwrap_or(line) } else { line })
                .filter(|line| !line.starts_with("in("))
                .collect::<Vec<_>>()
        });
        let Some(at) = (0..=expected.len()).find(|&at| expected.get(at) != found.get(at)) else {
            return Ok(());
        };
        let from = |lines: &[&str]| lines[at.saturating_sub(1)..lines.len().min(at + 3)].join("\n    ");
        let (expected, found) = (from(&expected), from(&found));
        Err(format!(
            "{who} differs from the model at line {}\n{self:?}model:\n    {expected}\nfound:\n    {found}\n",
            at + 1
        ))
    }

    /// This case without one query, or without one line, in each way.
    pub fn smaller(&self) -> Vec<Case> {
        let without = |all: &[String], at: usize| [&all[..at], &all[at + 1..]].concat();
        let lines: Vec<String> = self.text.split_inclusive('\n').map(str::to_owned).collect();
        let alone = self.queries.iter().map(|query| (self.text.clone(), vec![query.clone()]));
        let fewer = (0..self.queries.len()).map(|at| (self.text.clone(), without(&self.queries, at)));
        let clauses = (0..lines.len()).filter(|&at| !lines[at].starts_with(":-"));
        let shorter = clauses.map(|at| (without(&lines, at).concat(), self.queries.clone()));
        let all = alone.chain(fewer).filter(|_| self.queries.len() > 1).chain(shorter);
        let make = if self.is_open { Case::interpreted } else { Case::new };
        all.map(|(text, queries)| make(text, self.options.clone(), queries)).collect()
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let hornc::Options { library, without, gives_up, .. } = &self.options;
        write!(f, "% library: {library}, without: {without:?}, gives_up: {gives_up}\n{}", self.text)?;
        self.queries.iter().try_for_each(|query| writeln!(f, "?- {query}."))
    }
}
