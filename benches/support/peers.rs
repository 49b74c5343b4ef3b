//! Builds and runs the programs in `benches/peers`.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

fn source(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../benches/peers")
        .join(name)
}

fn built(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

fn succeeds(command: &mut Command) -> bool {
    command.status().is_ok_and(|status| status.success())
}

/// One or more builds of a peer, of which the fastest counts.
pub(crate) struct Peer(Vec<PathBuf>);

impl Peer {
    /// The C loop, built for this processor with vectors of each width that the named set has.
    pub(crate) fn flat_c(simd: &str) -> Self {
        let flags: &[&[&str]] = match simd {
            "AVX-512" => &[
                &["-march=native", "-mprefer-vector-width=512"],
                &["-march=native", "-mprefer-vector-width=256"],
            ],
            "AVX2" => &[&["-march=native", "-mno-avx512f"]],
            "SSE" => &[&["-march=x86-64"]],
            _ => &[&["-mcpu=native"]],
        };
        let build = |(index, flags): (usize, &&[&str])| {
            let program = built(&format!("flat-{simd}-{index}"));
            let mut compiler = Command::new("cc");
            assert!(
                succeeds(
                    compiler
                        .args(["-O3", "-ffast-math"])
                        .args(*flags)
                        .arg(source("flat.c"))
                        .arg("-o")
                        .arg(&program)
                ),
                "the C baseline needs `cc`"
            );
            program
        };
        Self(flags.iter().enumerate().map(build).collect())
    }

    /// The Faust string, if Faust is installed. It is slow to compile, so it is kept.
    pub(crate) fn faust() -> Option<Self> {
        let (code, program) = (built("faust-string.cpp"), built("faust-string"));
        let mut faust = Command::new("bash");
        faust
            .args([
                "-c",
                "ulimit -s hard; exec faust -t 0 -scal -mcd 0 \"$@\"",
                "-",
                "-a",
            ])
            .arg(source("faust.cpp"))
            .arg(source("string.dsp"));
        let mut compiler = Command::new("c++");
        compiler
            .args(["-O3", "-march=native", "-ffast-math", "-I"])
            .arg(source(""))
            .arg(&code)
            .arg("-o")
            .arg(&program);
        (program.exists() || (succeeds(faust.arg("-o").arg(&code)) && succeeds(&mut compiler)))
            .then(|| Self(vec![program]))
    }

    /// The Synthesis ToolKit's voices, if that is installed.
    pub(crate) fn stk() -> Option<Self> {
        let (program, mut compiler) = (built("stk"), Command::new("c++"));
        compiler
            .args(["-O3", "-march=native", "-ffast-math", "-I/usr/include/stk"])
            .arg(source("stk.cpp"))
            .args(["-lstk", "-o"])
            .arg(&program);
        succeeds(&mut compiler).then(|| Self(vec![program]))
    }

    /// Cell steps a second of CPU time, for a box of this many moving cells.
    pub(crate) fn speed(&self, size: &[usize]) -> f64 {
        let arguments = Vec::from_iter(size.iter().map(usize::to_string));
        self.steps_a_second(&arguments) * size.iter().product::<usize>() as f64
    }

    pub(crate) fn steps_a_second(&self, arguments: &[impl AsRef<OsStr>]) -> f64 {
        let steps = |program: &PathBuf| {
            let output = Command::new(program).args(arguments).output().unwrap();
            assert!(
                output.status.success(),
                "{} gave no sound",
                program.display()
            );
            String::from_utf8_lossy(&output.stdout)
                .trim()
                .parse::<f64>()
                .unwrap()
        };
        self.0.iter().map(steps).fold(0.0, f64::max)
    }
}
