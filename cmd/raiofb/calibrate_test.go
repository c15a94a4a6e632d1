package main

import (
	"image"
	"os"
	"testing"

	"raiofb/internal/calibration"
)

const calibrateLine = "calibrate --config lcd.toml "

// wantSaved checks the dot that the saved calibration gives the raw reading 300,200.
func (s shell) wantSaved(want image.Point) {
	s.Helper()
	const path = "state/lcd.calibration"
	saved, err := calibration.Load(path)
	s.check(err, os.Remove(path))
	if got := saved.Dot(image.Pt(300, 200)); got != want {
		s.Errorf("the saved calibration gives %v, want %v", got, want)
	}
}

func TestAMatrixComesAsTextOrFileOrPipe(t *testing.T) {
	const rules = "# ENV{LIBINPUT_CALIBRATION_MATRIX}=\"-1 0 1 0 -1 1\"\nENV{LIBINPUT_CALIBRATION_MATRIX}=\"1.2 0 -0.1 0 1.3 -0.15\"\n"
	s := newShell(t)
	s.write("lcd.toml", touchPanel)
	s.write("99 touch.rules", rules)
	pipeIn(t, rules)
	for argument, says := range map[string]string{
		"99~touch.rules":         "99 touch.rules:2: calibration matrix 1.2 0 -0.1 0 1.3 -0.15\n",
		"-":                      "standard input:2: calibration matrix",
		"1.2,0,-0.1,0,1.3,-0.15": "--libinput:1: calibration matrix",
		`Option~"TransformationMatrix"~"1.2~0~-0.1~0~1.3~-0.15~0~0~1"`:                          "transformation matrix",
		`/usr/bin/xinput~set-prop~6~'libinput~Calibration~Matrix'~1.2~0~-0.1~0~1.3~-0.15~0~0~1`: "calibration matrix",
	} {
		s.run(calibrateLine+"--libinput "+argument, 0, says)
		s.wantSaved(image.Pt(80, 25))
	}
}

func TestAPointercalComesThroughAPipe(t *testing.T) {
	s := newShell(t)
	s.write("lcd.toml", touchPanel)
	pipeIn(t, "24900 0 -2300000 0 19900 -2100000 65536\x00")
	s.run(calibrateLine+"--pointercal -", 0, "saved")
	s.wantSaved(image.Pt(79, 29))
}

func TestARefusedImportSavesNothing(t *testing.T) {
	s := newShell(t)
	s.write("lcd.toml", touchPanel)
	s.write("old.conf", "\n#Option \"CalibrationMatrix\" \"-1 0 1 0 -1 1 0 0 1\"\n")
	terminal, err := os.OpenFile("/dev/ptmx", os.O_RDWR, 0)
	s.check(err)
	setStdin(t, terminal)
	s.run(calibrateLine+"--libinput old.conf", 1, "old.conf:2: the matrix here is commented out")
	s.run(calibrateLine+"--libinput 99-touch.rules", 1, "99-touch.rules: no such file")
	s.run(calibrateLine+"--libinput ./my~rules", 1, "my rules: no such file")
	s.run(calibrateLine+"--libinput .", 1, "is a directory")
	s.run(calibrateLine+"--libinput /dev/zero", 1, "more than the limit of 64KB")
	s.run(calibrateLine+"--libinput -", 2, "pipe the text into it")
	s.run(calibrateLine+"--libinput=", 2, "--libinput is empty")
	s.run(calibrateLine+"--pointercal=", 2, "--pointercal is empty")
	if _, err := os.Stat("state/lcd.calibration"); !os.IsNotExist(err) {
		t.Errorf("a calibration was saved: %v", err)
	}
}
