//! The Debian package, made from the built command and unpacked away from the checkout.

use crate::hearing::peak;
use crate::studio::Studio;

#[test]
fn the_package_holds_its_parts_and_renders_a_built_in_instrument() {
    let mut studio = Studio::new();
    // An unoptimised command is large, and would take a minute to compress.
    studio.environment.extend([
        ("CARGO_TARGET_DIR".into(), studio.path("").into()),
        ("DPKG_DEB_COMPRESSOR_TYPE".into(), "none".into()),
    ]);
    let mut build = studio.command("bash");
    build.args([
        concat!(env!("CARGO_MANIFEST_DIR"), "/packaging/build-deb"),
        env!("CARGO_BIN_EXE_cymatic"),
    ]);
    let built = build.output().unwrap();
    assert!(built.status.success(), "{built:?}");
    let package = String::from_utf8(built.stdout).unwrap();
    assert!(
        studio
            .run(&format!("dpkg-deb --field {package} Depends"))
            .out
            .contains("libasound2")
    );

    studio.run(&format!("dpkg-deb --extract {package} ."));
    for (file, words) in [
        ("lib/udev/rules.d/70-cymatic.rules", "uaccess"),
        ("share/applications/cymatic.desktop", "Exec=cymatic"),
        ("share/man/man1/cymatic.1.gz", "cymatic\\-render(1)"),
        ("share/man/man1/cymatic-render.1.gz", "plot"),
        (
            "share/bash-completion/completions/cymatic",
            "--record-score",
        ),
        ("share/zsh/vendor-completions/_cymatic", "--record-score"),
        (
            "share/fish/vendor_completions.d/cymatic.fish",
            "record-score",
        ),
        ("share/doc/cymatic/third-party.gz", "Mozilla Public License"),
    ] {
        assert!(
            studio
                .run(&format!("zcat -f usr/{file}"))
                .out
                .contains(words),
            "{file}"
        );
    }
    // Only a build of the whole workspace has the plug-ins.
    let command = std::path::Path::new(env!("CARGO_BIN_EXE_cymatic"));
    if command.with_file_name("deps/libcymatic_plugin.so").exists() {
        let vst3 = format!(
            "vst3/Cymatic.vst3/Contents/{}-linux/Cymatic.so",
            std::env::consts::ARCH
        );
        for (file, entry) in [
            ("clap/Cymatic.clap", "clap_entry"),
            (&vst3, "GetPluginFactory"),
        ] {
            let exported = studio.run(&format!("nm -D --defined-only usr/lib/{file}"));
            assert!(exported.out.contains(entry), "{file}");
        }
    }
    studio.run("env usr/bin/cymatic render marimba -o out.wav --seconds 0.3");
    assert!(peak(&studio.sound("out.wav").samples) > 0.05);
}
