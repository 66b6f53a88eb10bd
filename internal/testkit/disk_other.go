//go:build !linux

package testkit

func onDisk(string) bool { return true }
