// Package faults injects faults into emulated panels under the real daemon, in virtual time,
// and checks the recovery times that docs/reliability.md promises. It also has a soak test.
//
// Plain go test runs a sample. The flags -faults and -frames size a longer run.
package faults
