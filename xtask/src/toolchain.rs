//! The compilers for WebAssembly, installed when they are missing.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use wasi_preview1_component_adapter_provider::{
    WASI_SNAPSHOT_PREVIEW1_ADAPTER_NAME, WASI_SNAPSHOT_PREVIEW1_COMMAND_ADAPTER, WASI_SNAPSHOT_PREVIEW1_REACTOR_ADAPTER,
};
use wit_component::ComponentEncoder;
use xshell::{Cmd, cmd};

use crate::workspace::Workspace;

pub const BARE: &str = "wasm32-unknown-unknown";
pub const WASI: &str = "wasm32-wasip1";

/// These take a seventh off what a page loads. `opt-level = "s"` takes little more, and slows calls by a fifth.
const SMALLER: [&str; 3] = ["inlinedefault-threshold=100", "unroll-runtime=false", "unroll-allow-partial=false"];

/// The subcommand of Cargo that builds a module without `main`.
const BUILD_REACTOR: &str = "rustc";

const DEBIAN_C: [&str; 4] = ["clang-19", "lld-19", "wasi-libc", "libclang-rt-19-dev-wasm32"];
const DEBIAN_RUST: [&str; 3] = ["rustc-web", "cargo-web", "rust-web-src"];

impl Workspace {
    /// Installs Debian's packages, unless it has them.
    pub fn require_packages(&self, packages: &[&str]) -> Result<()> {
        let sh = &self.shell;
        let has = |package: &&str| {
            let status = sh.cmd("dpkg-query").args(["--show", "--showformat=${db:Status-Status}", package]);
            status.quiet().ignore_stderr().read().is_ok_and(|status| status == "installed")
        };
        let missing: Vec<_> = packages.iter().copied().filter(|package| !has(package)).collect();
        if missing.is_empty() {
            return Ok(());
        }
        let names = missing.join(" ");
        eprintln!("Installing {names} with apt-get.");
        let sudo = (cmd!(sh, "id -u").read()? != "0").then_some("sudo");
        cmd!(sh, "env {sudo...} apt-get update -qq")
            .run()
            .and_then(|()| cmd!(sh, "env {sudo...} env DEBIAN_FRONTEND=noninteractive apt-get install -qqy --no-install-recommends {missing...}").run())
            .with_context(|| format!("install these Debian packages, or your system's like, by hand: {names}"))
    }

    /// Installs the package that has a command, unless the command is on the PATH.
    pub fn require_command(&self, command: &str, package: &str) -> Result<()> {
        let path = env::var_os("PATH").unwrap_or_default();
        if env::split_paths(&path).any(|directory| directory.join(command).is_file()) {
            return Ok(());
        }
        self.require_packages(&[package])
    }

    /// A C compiler for WASI 0.1: that of `WASI_SDK_PATH`, or else Debian's.
    pub fn clang(&self) -> Result<Cmd<'_>> {
        let debian = env::var_os("WASI_SDK_PATH").is_none().then_some(["--target=wasm32-wasi", "-fuse-ld=lld"]);
        Ok(self.shell.cmd(self.clang_path()?).args(debian.into_iter().flatten()).arg("-O2"))
    }

    fn clang_path(&self) -> Result<PathBuf> {
        if let Some(sdk) = env::var_os("WASI_SDK_PATH") {
            return Ok(Path::new(&sdk).join("bin/clang"));
        }
        self.require_packages(&DEBIAN_C).map(|()| "clang-19".into())
    }

    /// Whether rustup has the standard library for a target, or can fetch it.
    pub fn rustup_has(&self, target: &str) -> bool {
        let installed = cmd!(self.shell, "rustup target list --installed").quiet().read();
        installed.is_ok_and(|installed| {
            installed.lines().any(|line| line == target) || {
                eprintln!("Installing the Rust target {target} with rustup.");
                cmd!(self.shell, "rustup target add {target}").run().is_ok()
            }
        })
    }

    /// `cargo SUBCOMMAND` for a WebAssembly target. Where rustup cannot serve, or `SANDTREE_DEBIAN_RUST`
    /// is set, Debian's Rust builds the standard library from source.
    pub fn wasm_cargo(&self, subcommand: &str, target: &str) -> Result<Cmd<'_>> {
        let sh = &self.shell;
        let home = env::home_dir().unwrap_or_default();
        let cargo_home = env::var_os("CARGO_HOME").map_or(home.join(".cargo"), PathBuf::from);
        // No path of the machine that built it may be in what is committed.
        let mut flags = vec![format!("--remap-path-prefix={}=", self.root.display())];
        for registry in sh.read_dir(cargo_home.join("registry/src")).unwrap_or_default() {
            flags.push(format!("--remap-path-prefix={}=crates", registry.display()));
        }
        if target == BARE {
            flags.extend(SMALLER.map(|option| format!("-Cllvm-args=-{option}")));
        }

        let cargo = if env::var_os("SANDTREE_DEBIAN_RUST").is_none() && self.rustup_has(target) {
            let sysroot = cmd!(sh, "rustc --print sysroot").quiet().read()?;
            flags.push(format!("--remap-path-prefix={sysroot}=rust"));
            cmd!(sh, "cargo {subcommand} --target {target}")
        } else {
            self.require_packages(&[&DEBIAN_C[..], &DEBIAN_RUST].concat())?;
            flags.push("-Clinker=wasm-ld-19".into());
            if target == WASI {
                flags.extend(["-L/usr/lib/wasm32-wasi", "-Clink-self-contained=no"].map(String::from));
                let kind = if subcommand == BUILD_REACTOR { "reactor" } else { "command" };
                flags.push(format!("-Clink-arg=/usr/lib/wasm32-wasi/crt1-{kind}.o"));
            }
            if subcommand == "test" {
                // Rust's test harness refers to threads, which Debian's libc lacks, and starts none on WASI.
                flags.push("-Clink-arg=--unresolved-symbols=ignore-all".into());
            }
            // Each tool is named in full: rustup's is found first, and cannot read what another version compiled.
            let driver = if subcommand == "clippy" {
                self.require_packages(&["rust-web-clippy"])?;
                "/usr/bin/cargo-clippy"
            } else {
                "/usr/bin/cargo"
            };
            cmd!(sh, "{driver} {subcommand} -Zbuild-std=std,panic_abort --target {target}")
                .envs([("CARGO", "/usr/bin/cargo"), ("RUSTC", "/usr/bin/rustc"), ("RUSTDOC", "/usr/bin/rustdoc")])
                .env("RUSTC_BOOTSTRAP", "1")
                .env("CARGO_ENCODED_RUSTDOCFLAGS", flags.join("\x1f"))
        };
        // The archive reader has the C of zstd and xz in it.
        let cargo = cargo.env("CC_wasm32_unknown_unknown", self.clang_path()?);
        Ok(cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")).env("WASI_WIT", self.wasi_wit()?.join("deps")))
    }

    /// The WIT directory of the wasip2 crate. Its `deps` are WASI 0.2's own definitions.
    pub fn wasi_wit(&self) -> Result<PathBuf> {
        let host = cmd!(self.shell, "rustc --print host-tuple").quiet().read()?;
        let metadata =
            cmd!(self.shell, "cargo metadata --format-version 1 --locked --filter-platform {host}").quiet().read()?;
        let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
        let mut packages = metadata["packages"].as_array().into_iter().flatten();
        let manifest =
            packages.find(|package| package["name"] == "wasip2").and_then(|package| package["manifest_path"].as_str());
        Ok(Path::new(manifest.context("wasip2 is not among the dependencies")?).with_file_name("wit"))
    }

    /// Builds a package for WebAssembly, and returns the directory that holds its modules.
    pub fn build_wasm(&self, package: &str, target: &str) -> Result<PathBuf> {
        self.wasm_cargo("build", target)?
            .args(["--quiet", "--locked", "--profile", "wasm", "--package", package])
            .run()?;
        Ok(self.target.join(target).join("wasm"))
    }

    /// Makes a component of a module. One built for `WASI` gets the stock adapter to WASI 0.2.
    pub fn componentize(&self, module: &Path, target: &str) -> Result<Vec<u8>> {
        self.encode(module, (target == WASI).then_some(WASI_SNAPSHOT_PREVIEW1_COMMAND_ADAPTER))
    }

    /// Builds a library for WASI into a component, such as a `wasi:http` handler.
    pub fn build_reactor(&self, package: &str) -> Result<Vec<u8>> {
        self.wasm_cargo(BUILD_REACTOR, WASI)?
            .args(["--quiet", "--locked", "--profile", "wasm", "--lib", "--package", package])
            .run()?;
        let module = self.target.join(WASI).join("wasm").join(package).with_extension("wasm");
        self.encode(&module, Some(WASI_SNAPSHOT_PREVIEW1_REACTOR_ADAPTER))
    }

    fn encode(&self, module: &Path, adapter: Option<&[u8]>) -> Result<Vec<u8>> {
        let mut encoder = ComponentEncoder::default();
        encoder.validate(true).module(&self.shell.read_binary_file(module)?)?;
        if let Some(adapter) = adapter {
            encoder.adapter(WASI_SNAPSHOT_PREVIEW1_ADAPTER_NAME, adapter)?;
        }
        encoder.encode()
    }
}
