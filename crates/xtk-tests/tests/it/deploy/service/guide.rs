//! docs/deploy.md, from its first command to its last.

use super::rig::Rig;
use crate::manual::follow_guide;
use crate::support::*;

#[test]
fn can_be_followed() {
    let Some(rig) = Rig::bare(1, "nginx") else { return };
    let host = &rig.hosts[0];
    host.sh("userdel -r app; install -D /etc/ssh/test-clients /root/.ssh/authorized_keys");
    host.sh("sed -i /AuthorizedKeysFile/d /etc/ssh/sshd_config");

    // Stands in for the reader's `~/.ssh/config`.
    let config = rig.app.text("../ssh-config").replace("Host h0", "Host web1");
    let sandbox = Sandbox::with(&[("ssh-config", &config)]);
    let script = "#!/bin/sh\nexec \"$REAL_SSH\" -F \"$SSH_CONFIG\" \"$@\"\n";
    // A child writes it, as a file that this process has open for writing cannot be run.
    let write = cmd!(sandbox, "sh -c 'mkdir bin && cat > bin/ssh && chmod +x bin/ssh'");
    write.stdin(script).output().unwrap();
    let cx = sandbox
        .with_env("REAL_SSH", sandbox.which("ssh").unwrap())
        .with_env("SSH_CONFIG", sandbox.path("ssh-config"))
        .with_env_prepended("PATH", "bin")
        .unwrap();
    follow_guide("docs/deploy.md", &cx, &str::to_owned);
}
