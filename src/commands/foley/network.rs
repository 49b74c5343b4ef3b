//! Hosting a stage, and joining one.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Context;
use cymatic_files::Text;
use cymatic_foley::{Form, Network, PORT, Performance};

/// A file has no audience to keep waiting, so a render outlasts a stalled network.
const RENDER_PATIENCE: Duration = Duration::from_secs(10);
const KEY_VARIABLE: &str = "CYMATIC_KEY";

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Args {
    /// Let others join: on this port of loopback, or at ADDRESS:PORT [default: 7465]
    #[arg(long, value_name = "PORT")]
    serve: Option<Option<String>>,
    /// Join a host, and play its scene
    #[arg(long, value_name = "ADDRESS")]
    join: Option<String>,
    /// The join key [default: CYMATIC_KEY, or else a host makes one up and prints it]
    #[arg(long, requires = "network")]
    key: Option<String>,
    /// Read the join key from a file, where other users of the machine cannot see it
    #[arg(
        long,
        value_name = "FILE",
        requires = "network",
        conflicts_with = "key"
    )]
    key_file: Option<PathBuf>,
    /// Host many performers around one world, in place of a duet
    #[arg(long, requires = "serve")]
    ensemble: bool,
    /// Hold still until this many have joined [default: 1 with -o, else 0]
    #[arg(long, value_name = "GUESTS", requires = "serve")]
    wait_for: Option<usize>,
}

impl Args {
    pub(super) fn is_used(&self) -> bool {
        self.serve.is_some() || self.join.is_some()
    }

    fn given_key(&self) -> anyhow::Result<Option<String>> {
        let Some(path) = &self.key_file else {
            let inherited = std::env::var(KEY_VARIABLE)
                .ok()
                .filter(|key| !key.is_empty());
            return Ok(self.key.clone().or(inherited));
        };
        let text = Text::read(path, 1)?;
        let key = text
            .as_str()
            .lines()
            .map(str::trim)
            .find(|line| !line.is_empty());
        let key = key.with_context(|| format!("{} holds no join key", path.display()))?;
        Ok(Some(key.into()))
    }

    /// The host's performance, if one is to be joined.
    pub(super) fn join(
        &self,
        folder: &Path,
        is_render: bool,
    ) -> anyhow::Result<Option<Performance>> {
        let Some(address) = &self.join else {
            return Ok(None);
        };
        let key = self.given_key()?.with_context(|| {
            format!("--join needs the host's key: give --key or --key-file, or set {KEY_VARIABLE}")
        })?;
        Ok(Some(Performance::join(
            address,
            &network(&key, is_render),
            folder,
        )?))
    }

    /// Lets others join a performance, if that was asked for, and says how.
    pub(super) fn serve(
        &self,
        performance: &mut Performance,
        is_render: bool,
    ) -> anyhow::Result<()> {
        let Some(address) = &self.serve else {
            return Ok(());
        };
        let given = self.given_key()?;
        let mut network = network(
            &given.clone().map_or_else(Network::random_key, Ok)?,
            is_render,
        );
        network.form = if self.ensemble {
            Form::Ensemble
        } else {
            Form::Duet
        };
        network.wait_for = self.wait_for.unwrap_or(is_render.into());
        let bound = performance.serve(&address.clone().unwrap_or(PORT.to_string()), &network)?;
        let key = given.map_or(network.key, |_| "KEY".into());
        let interfaces = if_addrs::get_if_addrs().unwrap_or_default();
        for ip in reachable(
            bound.ip(),
            interfaces.iter().map(|interface| interface.ip()),
        ) {
            let address = SocketAddr::new(ip, bound.port());
            note!("Others can join with: cymatic foley --join {address} --key {key}");
        }
        Ok(())
    }
}

fn network(key: &str, is_render: bool) -> Network {
    let mut network = Network::new(key);
    if is_render {
        network.patience = RENDER_PATIENCE;
    }
    network
}

/// Which of the machine's addresses lead to a listener. Nobody can dial the one that means them all.
fn reachable(bound: IpAddr, machine: impl Iterator<Item = IpAddr>) -> Vec<IpAddr> {
    if !bound.is_unspecified() {
        return vec![bound];
    }
    let mut found =
        Vec::from_iter(machine.filter(|ip| ip.is_ipv4() == bound.is_ipv4() && !ip.is_loopback()));
    let own: IpAddr = if bound.is_ipv4() {
        Ipv4Addr::LOCALHOST.into()
    } else {
        Ipv6Addr::LOCALHOST.into()
    };
    found.extend(found.is_empty().then_some(own));
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_on_every_address_gives_those_that_a_guest_can_use() {
        let ip = |text: &str| text.parse::<IpAddr>().unwrap();
        let machine = ["127.0.0.1", "192.0.2.7", "::1", "2001:db8::7"].map(ip);
        let given = |bound, count| reachable(ip(bound), machine.into_iter().take(count));
        assert_eq!(given("0.0.0.0", 4), [machine[1]]);
        assert_eq!(given("::", 4), [machine[3]]);
        assert_eq!(given("0.0.0.0", 1), [machine[0]]);
        assert_eq!(given("127.0.0.1", 4), [machine[0]]);
    }
}
