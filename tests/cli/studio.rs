//! A scratch folder in which the command runs, cut off from the machine's settings and sound.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use cymatic_audio::Sound;

/// A plucked string at 220 Hz with two mics. More tables can follow it.
pub(crate) const STRING: &str = r#"format = 1
[[body]]
name = "string"
size = [60]
pitch = 220
decay = 0.5
[[exciter]]
name = "pluck"
kind = "pluck"
on = "string"
cell = [9]
force = 0.5
duration = 0.002
[[mic]]
name = "left"
on = "string"
cell = [9]
pan = -1.0
[[mic]]
name = "right"
on = "string"
cell = [25]
pan = 1.0
"#;

/// The same string, with this kind of exciter and these keys in place of the pluck.
pub(crate) fn string_with(kind: &str, keys: &str) -> String {
    STRING
        .replace("kind = \"pluck\"", &format!("kind = \"{kind}\""))
        .replace("force = 0.5\nduration = 0.002", keys)
}

pub(crate) struct Studio {
    folder: tempfile::TempDir,
    pub(crate) environment: Vec<(OsString, OsString)>,
}

/// What a command said.
#[derive(Debug)]
pub(crate) struct Said {
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Studio {
    /// It holds `string.toml`.
    pub(crate) fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path();
        let mut environment = Vec::from(
            ["CYMATIC_HOME", "XDG_RUNTIME_DIR", "PULSE_RUNTIME_PATH"]
                .map(|name| (name.into(), path.into())),
        );
        environment.extend([
            (
                "PULSE_SERVER".into(),
                format!("unix:{}/no-server", path.display()).into(),
            ),
            (
                "JACK_DEFAULT_SERVER".into(),
                path.file_name().unwrap().into(),
            ),
            ("DBUS_SYSTEM_BUS_ADDRESS".into(), "disabled:".into()),
            ("ALSA_CONFIG_PATH".into(), path.join("alsa.conf").into()),
        ]);
        let studio = Self {
            folder,
            environment,
        };
        studio.write("alsa.conf", "");
        studio.write("string.toml", STRING);
        studio
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// Copies in a file from `tests/samples`, under its own name.
    pub(crate) fn copy_sample(&self, path: &str) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/samples")
            .join(path);
        self.write(
            path.file_name().unwrap().to_str().unwrap(),
            std::fs::read(&path).unwrap(),
        );
    }

    pub(crate) fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.bytes(name)).into()
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn sound(&self, name: &str) -> Sound {
        Sound::load(self.path(name)).unwrap()
    }

    /// Saves white noise, which differs from channel to channel.
    pub(crate) fn write_noise(
        &self,
        name: &str,
        rate: u32,
        channels: usize,
        seconds: f64,
    ) -> Sound {
        let mut random = fastrand::Rng::with_seed(7);
        let samples = (0..(seconds * f64::from(rate)) as usize * channels)
            .map(|_| (random.f32() - 0.5) * 0.4)
            .collect();
        let sound = Sound {
            rate,
            channels,
            samples,
        };
        sound.save(self.path(name)).unwrap();
        sound
    }

    /// A program and its arguments, parted by spaces. The word `cymatic` is the built command.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace().map(|word| {
            if word == "cymatic" {
                env!("CARGO_BIN_EXE_cymatic")
            } else {
                word
            }
        });
        let mut command = Command::new(words.next().unwrap());
        command
            .args(words)
            .current_dir(self.folder.path())
            .envs(self.environment.clone())
            .stdin(Stdio::null());
        command
    }

    /// Runs a line that must succeed.
    #[track_caller]
    pub(crate) fn run(&self, line: &str) -> Said {
        let (code, said) = self.outcome(line);
        assert_eq!(code, Some(0), "`{line}` failed: {}", said.err);
        said
    }

    /// Runs a line that must be refused, with each of these in its message and no panic.
    #[track_caller]
    pub(crate) fn refuse(&self, line: &str, words: &[&str]) -> String {
        let (code, said) = self.outcome(line);
        assert!(
            matches!(code, Some(1 | 2)) && said.out.is_empty(),
            "`{line}` gave {code:?}: {said:?}"
        );
        for word in words {
            assert!(
                said.err.contains(word),
                "`{line}` did not say `{word}`: {}",
                said.err
            );
        }
        said.err
    }

    /// Runs `cymatic render` with these arguments, and gives the sound.
    #[track_caller]
    pub(crate) fn render(&self, arguments: &str) -> Sound {
        self.run(&format!("cymatic render -o out.wav {arguments}"));
        self.sound("out.wav")
    }

    /// Copies in a file of the corpus.
    pub(crate) fn borrow(&self, corpus_file: &str, name: &str) {
        std::fs::copy(cymatic_test_support::corpus(corpus_file), self.path(name)).unwrap();
    }

    fn outcome(&self, line: &str) -> (Option<i32>, Said) {
        let output = self
            .command(line)
            .output()
            .unwrap_or_else(|error| panic!("`{line}`: {error}"));
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into());
        (output.status.code(), Said { out, err })
    }
}
