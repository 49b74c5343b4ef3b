//! Devices made through uinput, uhid and a software USB bus. To a program they are plugged-in hardware.

pub(crate) mod uhid;
pub(crate) mod uinput;
pub(crate) mod usb;

/// Waits until udev has dealt with every new device.
pub(crate) fn settle() {
    let status = std::process::Command::new("udevadm").arg("settle").status();
    assert!(status.unwrap().success());
}
