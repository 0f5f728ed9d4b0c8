//! The systems that need no adapter from the user, and their methods.

use std::process::Command;
use std::sync::Arc;

use super::process::Scratch;
use super::server::Servers;
use crate::base::Result;
use crate::check::Fragment;
use crate::formats::export::webppl;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Driver {
    WebPpl,
    ProbLog,
    /// An adapter of ours, and the package that it imports.
    Python {
        adapter: &'static str,
        package: &'static str,
    },
}

pub(crate) struct System {
    pub name: &'static str,
    /// What may follow the name and a colon.
    pub methods: &'static [&'static str],
    pub driver: Driver,
    pub fragment: Fragment,
    /// How far its doubles may be off. It is wide where a system integrates or inverts numerically.
    pub tolerance: f64,
}

/// What all the adapters import.
const SHARED: [(&str, &str); 4] = [
    ("serving.py", include_str!("adapters/serving.py")),
    ("program_tree.py", include_str!("adapters/program_tree.py")),
    ("chain_of_tree.py", include_str!("adapters/chain_of_tree.py")),
    ("network_of_tree.py", include_str!("adapters/network_of_tree.py")),
];

macro_rules! python {
    ($package:literal) => {
        Driver::Python { adapter: include_str!(concat!("adapters/ask_", $package, ".py")), package: $package }
    };
}

pub(crate) static SYSTEMS: [System; 8] = [
    System {
        name: "pymc",
        methods: &[],
        driver: python!("pymc"),
        fragment: Fragment::Chain,
        tolerance: 1e-6,
    },
    System {
        name: "scipy",
        methods: &[],
        driver: python!("scipy"),
        fragment: Fragment::Chain,
        tolerance: 1e-4,
    },
    System {
        name: "sympy",
        methods: &[],
        driver: python!("sympy"),
        fragment: Fragment::Chain,
        tolerance: 1e-8,
    },
    System {
        name: "pgmpy",
        methods: &[
            "VariableElimination",
            "BeliefPropagation",
            "MessagePassing",
            "forward",
            "rejection",
            "weighted",
            "Gibbs",
            "ApproxInference",
            "simulate",
        ],
        driver: python!("pgmpy"),
        fragment: Fragment::Network,
        tolerance: 1e-9,
    },
    System {
        name: "pyagrum",
        methods: &[
            "LazyPropagation",
            "ShaferShenoy",
            "VariableElimination",
            "MonteCarlo",
            "Weighted",
            "Importance",
            "Gibbs",
            "generator",
        ],
        driver: python!("pyagrum"),
        fragment: Fragment::Network,
        tolerance: 1e-9,
    },
    System {
        name: "webppl",
        methods: &webppl::METHODS,
        driver: Driver::WebPpl,
        fragment: Fragment::Discrete,
        tolerance: 1e-9,
    },
    System {
        name: "problog",
        methods: &[],
        driver: Driver::ProbLog,
        fragment: Fragment::Discrete,
        tolerance: 1e-9,
    },
    System {
        name: "problog",
        methods: &["sample"],
        driver: python!("problog"),
        fragment: Fragment::Network,
        tolerance: 1e-9,
    },
];

/// Each system, with its methods.
pub(crate) fn listing() -> String {
    let line = |system: &System| match system.methods {
        [] => format!("  {}\n", system.name),
        [only] => format!("  {}:{only}\n", system.name),
        methods => format!("  {0}, or {0}:METHOD with one of {1}\n", system.name, methods.join(", ")),
    };
    SYSTEMS.iter().map(line).collect()
}

/// `None` if the text names no system, and so is a command. The error lists a system's methods.
pub(crate) fn named(text: &str) -> Option<Result<(&'static System, Option<&'static str>), String>> {
    let (name, method) =
        text.split_once(':').map_or((text, None), |(name, method)| (name, Some(method.trim())));
    let alike = || SYSTEMS.iter().filter(|system| system.name.eq_ignore_ascii_case(name.trim()));
    let (first, methods) = (
        alike().next()?,
        alike().flat_map(|system| system.methods.iter().map(move |known| (system, *known))),
    );
    let Some(method) = method else { return Some(Ok((first, None))) };
    let found = methods.clone().find(|(_, known)| known.eq_ignore_ascii_case(method));
    Some(found.map(|(system, known)| (system, Some(known))).ok_or_else(|| {
        match methods.map(|(_, known)| known).collect::<Vec<_>>().join(", ") {
            known if known.is_empty() => {
                format!("`{}` has no methods to choose among: leave out `:{method}`", first.name)
            }
            known => format!("`{}` has no method `{method}`: it has {known}", first.name),
        }
    }))
}

/// The adapter is written to a folder that lasts as long as its servers.
pub(super) fn python_servers(adapter: &str, package: &str, method: Option<&'static str>) -> Result<Servers> {
    let scratch = Arc::new(Scratch::new()?);
    SHARED
        .iter()
        .chain([&("adapter.py", adapter)])
        .try_for_each(|(name, text)| scratch.write(name, text).map(drop))?;
    let launch = move || {
        let mut command = Command::new("python3");
        command.arg(scratch.path("adapter.py")).args(method).env("PYTHONHASHSEED", "0");
        // There is a server for each core already.
        command.envs(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"].map(|name| (name, "1")));
        command
    };
    let help = format!("install it for the `python3` on the PATH, with `python3 -m pip install {package}`");
    Ok(Servers::new(package, &help, launch))
}
