package picture

import (
	"testing"

	"raiofb/internal/textfile/saved"
)

func pam(fields, samples string) string {
	return "P7\nWIDTH 2\nHEIGHT 1\n" + fields + "\nENDHDR\n" + samples
}

func TestEachKindOfNetpbm(t *testing.T) {
	for file, want := range map[string]string{
		"P1 2 1 10":                              "00 ff",
		"P2 3 1 # c\n 2\n0 1 # c\n2":             "00 80 ff",
		"P2 1 2 65535 65535 32896\n":             "ff / 80",
		"P3 2 1 15 15 0 0  0 0 15":               "ff0000 0000ff",
		"P4 2 2 \x80\x7f":                        "00 ff / ff 00",
		"P5 2 1 255\n\n#":                        "0a 23",
		"P5\r\n2 1\r\n255\r\n\n\r":               "0a 0d",
		"P5 2 1 1\n\x00\x01":                     "00 ff",
		"P5 2 1 256\n\x01\x00\x00\x40":           "ff 40",
		"P6 1 1 255\n\x01\x02\x03":               "010203",
		"P6 1 1 65535\n\xff\xff\x80\x80\x00\x00": "ff8000",

		pam("DEPTH 1\nMAXVAL 1\nTUPLTYPE BLACKANDWHITE", "\x00\x01"):                "00 ff",
		pam("MAXVAL 3\n# c\nDEPTH 2\nTUPLTYPE GRAYSCALE_ALPHA", "\x01\x02\x03\x00"): "555555aa -",
		pam("DEPTH 3\nMAXVAL 255", "\n\x02\x03abc"):                                 "0a0203 616263",
		pam("DEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA", "abcdefg\xff"):               "61626364 656667",
	} {
		wantPictures(t, file, file, want)
	}
}

func TestKindsOfNetpbmInOneStream(t *testing.T) {
	wantPictures(t, "stream", "P5 1 1 255 \x10P2 1 1 255 32\n"+pam("DEPTH 1\nMAXVAL 255", "01")+"P5 1 1 255 ",
		"10", "20", "30 31", "frame 4 is cut short")
}

func TestPlainNetpbmAsPeopleSaveIt(t *testing.T) {
	for name, file := range saved.Variants("P3\n# made by hand\n1 1\n255\n1 2 3\nP2\n1 1\n255\n4\n") {
		wantPictures(t, name, string(file), "010203", "04")
	}
}

func TestBadNetpbm(t *testing.T) {
	for file, cause := range map[string]string{
		"":                       "it holds no picture",
		"P5 1 1 0\n\x00":         "its maxval is not a number from 1 to 65535",
		"P5 1 1 65536\n\x00":     "its maxval is not",
		"P5 1 2 7\n\x00\x08":     "row 2 holds a sample that is not a number from 0 to its maxval, 7",
		"P2 1 1 7 -1":            "row 1 holds a sample",
		"P6 4294967297 1 255\n":  "its width is not",
		"P6 4000 3000 255\nabc":  "cut short",
		"P4 32768 32768\n":       "it is 32768x32768, and the limit is 65 megapixels",
		"P6 8000 8000 255\n":     "needs 489 MB to decode, and the limit is 200 MB",
		"\xef\xbb\xbfP6 1 1 9 a": "it is binary (P6)",
		"P7 332\n":               `its header holds "332"`,

		pam("DEPTH 1", "ab"):                          "lacks one of",
		pam("DEPTH 5\nMAXVAL 1", ""):                  "its depth is not a number from 1 to 4",
		pam("DEPTH 4\nMAXVAL 255\nTUPLTYPE CMYK", ""): `its tuple type is "CMYK"`,
	} {
		wantRefusal(t, file, cause)
	}
	wantEveryCutRefused(t, "P6\n2 1\n255\nabcdef")
	wantEveryCutRefused(t, pam("DEPTH 1\nMAXVAL 255", "ab"))
}
