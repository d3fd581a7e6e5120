//! Running many programs in one Java process, since starting Java takes far longer than they do.

mod call;
mod server;

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::process::Stdio;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{fs, io};

use simpl::grade::{Interpreter, Patience, Reply};
use tempfile::TempDir;

use super::student::{PROGRAM, Student, scratch_folder};
use super::watch::{Ending, Run};
use call::JavaCall;
use server::{MARKER, Server};

const SOURCES: [(&str, &str); 4] = [
    ("Runner", include_str!("simplrunner/Runner.java")),
    ("Run", include_str!("simplrunner/Run.java")),
    ("FreshLoader", include_str!("simplrunner/FreshLoader.java")),
    ("ConstantPool", include_str!("simplrunner/ConstantPool.java")),
];
const TIME_TO_COMPILE: Duration = Duration::from_secs(60);

/// A student's interpreter, with a Java process for each job. A program that the runner does not
/// see through gets a process of its own.
pub struct SharedJvm<'a> {
    student: &'a Student,
    call: JavaCall,
    pool: Mutex<Pool>,
    /// It comes last, so that it goes after the processes that use it.
    classes: TempDir,
}

#[derive(Default)]
struct Pool {
    idle: Vec<Server>,
    answered: usize,
    lost: usize,
    /// A hang is repeated in a fresh process.
    hung: HashSet<String>,
    /// The last reply to each program that has had a process of its own.
    fresh: HashMap<String, Reply>,
}

impl Pool {
    /// A runner that keeps stopping costs more than it saves.
    fn is_worthwhile(&self) -> bool {
        self.lost <= 8 + self.answered / 4
    }
}

impl<'a> SharedJvm<'a> {
    /// `None` unless the command is a plain call of a Java that has a compiler.
    pub fn new(student: &'a Student) -> Option<Self> {
        let (call, classes) = (JavaCall::of(&student.command_line)?, scratch_folder().ok()?);
        let mut sources = Vec::new();
        for (name, text) in SOURCES {
            sources.push(classes.path().join(format!("{name}.java")));
            fs::write(sources.last()?, text).ok()?;
        }
        let is_compiled = call.compilers().into_iter().any(|mut compiler| {
            compiler.arg("-d").arg(classes.path()).args(&sources).stdin(Stdio::null());
            student.watcher.run(compiler, TIME_TO_COMPILE).is_ok()
                && classes.path().join("simplrunner/Runner.class").is_file()
        });
        is_compiled.then(|| Self { student, call, pool: Mutex::default(), classes })
    }

    /// Whether the runner itself answers `1`. It tries twice, as the first run may leave something
    /// behind that spoils the next.
    pub fn works(&self) -> bool {
        (0..2).all(|_| self.run("1", Patience::Full).is("1")) && self.pool().fresh.is_empty()
    }

    /// What the program gives in a process of its own.
    pub fn fresh_reply(&self, program: &str) -> Reply {
        let known = self.pool().fresh.get(program).cloned();
        known.unwrap_or_else(|| self.run_afresh(program, Patience::Full))
    }

    fn pool(&self) -> MutexGuard<'_, Pool> {
        self.pool.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn serve(&self, program: &str, path: &Path, limit: Duration) -> Option<Run> {
        let words = self.student.command_line.words(path);
        let arguments = words[self.call.length..].iter().map(|word| {
            Some(format!("{}\0", word.to_str().filter(|it| !it.contains(['\n', '\r']))?))
        });
        let request = arguments.collect::<Option<String>>()? + "\n";
        let idle = {
            let mut pool = self.pool();
            (pool.is_worthwhile() && !pool.hung.contains(program)).then(|| pool.idle.pop())?
        };
        let signals = &self.student.watcher.signals;
        let start = || Server::start(self.call.runner(self.classes.path(), MARKER), signals).ok();
        let mut server = idle.or_else(start)?;
        let run = server.run(&request, limit, signals);
        let mut pool = self.pool();
        match run.as_ref().map(|run| &run.ending) {
            Some(Ending::Exited(_)) => {
                pool.answered += 1;
                pool.idle.push(server);
            }
            Some(_) => _ = pool.hung.insert(program.into()),
            None => pool.lost += 1,
        }
        run
    }
}

impl Interpreter for SharedJvm<'_> {
    fn run(&self, program: &str, patience: Patience) -> Reply {
        let limit = self.student.limit(patience);
        let serve =
            |path: &Path| self.serve(program, path, limit).ok_or(io::ErrorKind::Other.into());
        match self.student.run_text(Path::new(PROGRAM), program, serve) {
            Reply::Abandoned(_) => self.run_afresh(program, patience),
            reply => reply,
        }
    }

    fn run_afresh(&self, program: &str, patience: Patience) -> Reply {
        let reply = self.student.run(program, patience);
        self.pool().fresh.insert(program.into(), reply.clone());
        reply
    }
}
