//! What a host says about a program, besides its first file.

use std::path::{Path, PathBuf};

use super::{Loader, Origin};
use crate::engine::image::GoalKind;
use crate::engine::machine::{Atom, Stop};
use crate::text::platform::{path_text, split_folders};

#[derive(Clone, Default, Hash, Debug)]
pub struct Setup {
    /// Files to load after the first.
    pub more_files: Vec<PathBuf>,
    /// Each is a fact of `file_search_path/2`.
    pub search_paths: Vec<(String, PathBuf)>,
    /// What `prolog_load_context(script, _)` says in the first file.
    pub is_script: bool,
}

impl Setup {
    /// The variables that say where packs are installed.
    pub const VARIABLES: [&str; 3] = ["XDG_DATA_HOME", "HOME", "XDG_DATA_DIRS"];

    /// Reads `ALIAS=DIR`, where several folders may stand as they do in `PATH`.
    pub fn parse_search_path(text: &str) -> Result<Vec<(String, PathBuf)>, String> {
        let parts = text.split_once('=').filter(|(alias, folders)| !alias.is_empty() && !folders.is_empty());
        let (alias, folders) =
            parts.ok_or_else(|| format!("`{text}` is not ALIAS=DIR, such as library=lib"))?;
        Ok(split_folders(folders.as_ref()).into_iter().map(|folder| (alias.to_owned(), folder)).collect())
    }
}

/// Where SWI-Prolog installs packs: for the user, and then for all.
pub(crate) fn usual_pack_folders() -> Vec<PathBuf> {
    let [own, home, shared] = Setup::VARIABLES.map(|name| std::env::var_os(name).filter(|it| !it.is_empty()));
    let own = own.map(PathBuf::from).or_else(|| Some(Path::new(&home?).join(".local/share")));
    let shared = shared.unwrap_or_else(|| "/usr/local/share:/usr/share".into());
    own.into_iter().chain(split_folders(&shared)).map(|it| it.join("swi-prolog/pack")).collect()
}

impl Loader<'_> {
    /// Applies to the next `consult`.
    pub fn prepare(&mut self, setup: Setup) {
        self.state().setup = setup;
    }

    /// Declares what the setup says, both now and when a compiled program starts.
    pub(crate) fn set_up(&mut self, setup: &Setup, first_file: &Path) -> Result<(), Stop> {
        let whole = |path: &Path| path_text(&std::path::absolute(path).unwrap_or_else(|_| path.into()));
        self.with(|m| {
            let mut goals = Vec::new();
            if setup.is_script {
                let arguments = [m.atom("$script"), m.atom(&whole(first_file))];
                goals.push(m.structure("nb_setval", &arguments));
            }
            if !setup.search_paths.is_empty() {
                let name = m.intern("file_search_path");
                let shared = [m.indicator(name, 2)];
                goals.extend(["dynamic", "multifile"].map(|declare| m.structure(declare, &shared)));
            }
            // They come before the program's own, which a compiled program has from the start.
            for (alias, folder) in setup.search_paths.iter().rev() {
                let arguments = [m.atom(alias), m.atom(&whole(folder))];
                let fact = m.structure("file_search_path", &arguments);
                goals.push(m.structure("asserta", &[fact]));
            }
            let all = goals.into_iter().reduce(|earlier, goal| m.compound(Atom::COMMA, &[earlier, goal]));
            all.map(|all| m.store(all))
        })
        .map_or(Ok(()), |goal| {
            if self.state().is_recording() {
                self.record_goal(GoalKind::Directive, &goal, Origin::default(), true);
            }
            self.succeeds(|m| m.load(&goal)).map(drop)
        })
    }
}
