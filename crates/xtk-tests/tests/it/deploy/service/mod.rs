//! A service on hosts that have the real systemd, sshd and proxies.

mod accounts;
mod adoption;
mod guide;
mod host;
mod interrupted;
mod ports;
mod rig;
mod setup;
mod supervision;
mod traffic;
