//! Which words of the command line are source files.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::arguments::{Command, Profiling, Source};
use super::failure::Result;
use super::{input, options};

/// Moves the files after the first to the command's `Source`, and checks that they are there.
pub fn gather(command: &mut Command) -> Result<()> {
    let (source, files) = match command {
        Command::Run { program, arguments, .. } | Command::Profile(Profiling { program, arguments, .. }) => {
            let count = sources_among(arguments, &program.source)?;
            (&mut program.source, arguments.drain(..count).map(PathBuf::from).collect())
        }
        Command::Explain { source, more, .. } => {
            let count = more.len() - usize::from(more.last().is_some_and(|last| !is_prolog(last)));
            (source, more.drain(..count).map(PathBuf::from).collect())
        }
        Command::Build { program, more, .. } | Command::Transpile { program, more, .. } => {
            (&mut program.source, std::mem::take(more))
        }
        Command::Test(_) | Command::Completions { .. } => return Ok(()),
        Command::Check { source, more, .. } => (source, std::mem::take(more)),
        Command::Repl { files, .. } => return files.iter().try_for_each(|file| input(file).map(drop)),
    };
    source.more_files = files;
    source.more_files.iter().try_for_each(|file| input(file).map(drop))
}

fn is_prolog(word: &OsString) -> bool {
    Path::new(word)
        .extension()
        .is_some_and(|it| ["pl", "plt", "pro", "prolog"].iter().any(|known| it == *known))
}

/// How many of the words after `hornc run FILE` are sources. With no `--` to say where they end, a program that
/// reads its arguments gets them all.
fn sources_among(words: &[OsString], source: &Source) -> Result<usize> {
    let mut rest = std::env::args_os().skip_while(|word| word != "--");
    let (is_divided, after) = (rest.next().is_some(), rest.count());
    let count = words[..words.len().saturating_sub(after)].iter().take_while(|word| is_prolog(word)).count();
    if count == 0 || is_divided {
        return Ok(count);
    }
    // What is in a pipe can be read only once.
    if !source.file.is_file() {
        return Ok(0);
    }
    let alone = crate::check(&input(&source.file)?, &options(source, None));
    let reads_arguments = alone.sources.iter().any(|it| it.text.contains("argv"))
        || alone.predicates.iter().any(|it| (&*it.name, it.arity) == ("main", 1));
    Ok(if reads_arguments { 0 } else { count })
}
