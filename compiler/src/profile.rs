//! A recorded run: how often each predicate was seen to be called.
//!
//! The file is text. After the line `hornc profile 1` comes a line for each predicate, with its count,
//! module, name and arity between tabs. In names, `\\`, `\t`, `\n` and `\r` stand for those characters.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::path::Path;

const HEADING: &str = "hornc profile ";
const VERSION: &str = "1";

/// Counts by module, name and arity.
#[derive(Clone, Default, Hash, PartialEq, Debug)]
pub struct Profile(pub BTreeMap<(String, String, usize), u64>);

fn escaped(name: &str) -> String {
    name.replace('\\', r"\\").replace('\t', r"\t").replace('\n', r"\n").replace('\r', r"\r")
}

fn unescaped(field: &str) -> String {
    let plain = |part: &str| part.replace(r"\t", "\t").replace(r"\n", "\n").replace(r"\r", "\r");
    field.split(r"\\").map(plain).collect::<Vec<_>>().join("\\")
}

impl Profile {
    /// The error is a message that names the file.
    pub fn read(path: &Path) -> Result<Profile, String> {
        let text = std::fs::read_to_string(path).map_err(|error| error.to_string());
        text.and_then(|text| Profile::parse(&text))
            .map_err(|problem| format!("cannot read the profile `{}`: {problem}", path.display()))
    }

    fn parse(text: &str) -> Result<Profile, String> {
        let mut lines = text.trim_start_matches('\u{feff}').lines().zip(1..);
        match lines.next().and_then(|(line, _)| line.trim_end().strip_prefix(HEADING)) {
            Some(VERSION) => {}
            Some(other) => {
                return Err(format!("it has version {other}, and this hornc reads version {VERSION}"));
            }
            None => return Err(format!("it does not start with `{HEADING}{VERSION}`")),
        }
        let mut profile = Profile::default();
        for (line, number) in lines.filter(|(line, _)| !line.trim().is_empty()) {
            let [count, module, name, arity] = line.split('\t').collect::<Vec<_>>()[..] else {
                return Err(format!(
                    "line {number} is not a count, a module, a name and an arity between tabs"
                ));
            };
            let (Ok(count), Ok(arity)) = (count.parse::<u64>(), arity.trim_end().parse()) else {
                return Err(format!("the count or the arity on line {number} is not a whole number"));
            };
            let total = profile.0.entry((unescaped(module), unescaped(name), arity)).or_default();
            *total = total.saturating_add(count);
        }
        Ok(profile)
    }
}

impl Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADING}{VERSION}")?;
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
        entries.into_iter().try_for_each(|((module, name, arity), count)| {
            writeln!(f, "{count}\t{}\t{}\t{arity}", escaped(module), escaped(name))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Profile;

    #[test]
    fn any_name_is_read_back() {
        let names = ["a\tb", "\\t", "\\\n", "", "é\r"];
        let profile =
            Profile(names.iter().zip(1..).map(|(it, n)| (("user".into(), it.to_string(), 2), n)).collect());
        assert_eq!(Profile::parse(&profile.to_string()), Ok(profile.clone()));
        assert_eq!(Profile::parse(&format!("\u{feff}{profile}\n").replace('\n', "\r\n")), Ok(profile));
    }

    #[test]
    fn mistakes_are_named() {
        let problem = |text| Profile::parse(text).unwrap_err();
        assert!(problem("").contains("does not start"));
        assert!(problem("hornc profile 2\n").contains("version 2"));
        assert!(problem("hornc profile 1\n3\tuser\tp\t1\n4 user q 1\n").contains("line 3"));
        assert!(problem("hornc profile 1\n-3\tuser\tp\t1\n").contains("line 2"));
    }
}
