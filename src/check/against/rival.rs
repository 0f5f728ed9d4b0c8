//! The implementations that can be asked.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::command::Template;
use super::program::{Needs, Program};
use super::reply::Reply;
use super::server::Servers;
use super::sheet::{Heard, Sheet};
use super::systems::{self, Driver, System};
use super::tools;
use crate::base::{ErrorKind, Result};
use crate::check::finding::{Finding, Kind};
use crate::formats::export::webppl;

/// Takes the line that a server would be sent, and gives the line that it would reply with, or why it has none.
pub type Function = Box<dyn Fn(&str) -> Result<String, String> + Send + Sync>;

pub(crate) enum Rival {
    Command(Template),
    Served(Servers),
    Function(Function),
    /// A system in Python, through an adapter of ours.
    Python(Servers),
    WebPpl(&'static str),
    ProbLog,
}

/// A system that is slow on a program has said nothing wrong.
fn slow_as_limit(heard: Heard) -> Heard {
    heard.or_else(|finding| match finding.kind {
        Kind::Timeout => {
            Ok(Reply::Error(Some(ErrorKind::Limit), format!("limit: {}", finding.message)).into())
        }
        _ => Err(finding),
    })
}

impl Rival {
    pub fn of_system(system: &System, method: Option<&'static str>) -> Result<Self> {
        Ok(match system.driver {
            Driver::WebPpl => Self::WebPpl(method.unwrap_or(webppl::METHODS[0])),
            Driver::ProbLog => Self::ProbLog,
            Driver::Python { adapter, package } => {
                Self::Python(systems::python_servers(adapter, package, method)?)
            }
        })
    }

    pub fn of_command(text: &str, serves: bool) -> Self {
        let template = Template::new(text);
        if !serves {
            return Self::Command(template);
        }
        let help = "with `--serve`, the command must read a line for each program, print one line in reply, and flush it";
        Self::Served(Servers::new(text, help, move || template.command(Path::new(""))))
    }

    /// How many programs it is best given at once.
    pub(super) fn batch(&self) -> usize {
        if matches!(self, Self::WebPpl(_)) { 16 } else { 1 }
    }

    pub(super) fn replaced_servers(&self) -> u64 {
        match self {
            Self::Served(servers) | Self::Python(servers) => servers.replaced.load(Ordering::Relaxed),
            _ => 0,
        }
    }

    /// For shrinking one failure. Each round waits for WebPPL to start.
    pub(super) fn shrinking_time(&self) -> Duration {
        Duration::from_secs(if matches!(self, Self::WebPpl(_)) { 180 } else { 60 })
    }

    pub fn default_timeout(&self) -> Duration {
        Duration::from_secs(match self {
            Self::Command(_) | Self::Served(_) | Self::Function(_) => 10,
            Self::Python(_) => 60,
            Self::WebPpl(_) | Self::ProbLog => 120,
        })
    }

    pub(super) fn needs(&self) -> Needs {
        match self {
            Self::Command(_) | Self::Function(_) => Needs::Text,
            Self::Served(_) => Needs::Questions,
            Self::Python(_) => Needs::QuestionsOnDistribution,
            Self::WebPpl(_) | Self::ProbLog => Needs::Conversion,
        }
    }

    /// An error means that it cannot be run at all. With a route, no other need be answered.
    pub(super) fn ask(
        &self,
        programs: &[&Program],
        route: Option<&str>,
        allowed: Duration,
    ) -> Result<Vec<Heard>> {
        let each =
            |ask: &dyn Fn(&Program) -> Result<Heard>| programs.iter().map(|program| ask(program)).collect();
        match self {
            Self::Command(template) => each(&|program| {
                Ok(tools::hear(&template.run(program, allowed)?, allowed, |output| {
                    Sheet::read(output, program)
                }))
            }),
            Self::Served(servers) => each(&|program| servers.ask(program, route, allowed)),
            Self::Function(function) => each(&|program| {
                let line =
                    function(&program.request(route)).map_err(|cause| Finding::new(Kind::Crash, cause));
                Ok(line.and_then(|line| {
                    Sheet::read(&line, program).map_err(|problem| Finding::new(Kind::Malformed, problem))
                }))
            }),
            Self::Python(servers) => each(&|program| servers.ask(program, route, allowed).map(slow_as_limit)),
            Self::WebPpl(method) if *method == webppl::METHODS[0] => {
                tools::ask_webppl(programs, method, allowed)
            }
            Self::WebPpl(method) => {
                Ok(tools::ask_webppl(programs, method, allowed)?.into_iter().map(slow_as_limit).collect())
            }
            Self::ProbLog => each(&|program| tools::ask_problog(program, allowed)),
        }
    }
}
