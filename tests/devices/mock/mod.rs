//! Devices made through uinput and uhid. To a program they are plugged-in hardware.

pub(crate) mod uhid;
pub(crate) mod uinput;

/// Waits until udev has dealt with every new device.
pub(crate) fn settle() {
    let status = std::process::Command::new("udevadm").arg("settle").status();
    assert!(status.unwrap().success());
}
