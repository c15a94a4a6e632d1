package control

import (
	"strings"
	"testing"
)

func TestAPictureAndItsMaskAreChecked(t *testing.T) {
	const dot = `{"width":1,"height":1,"stride":1,"pix":"AA=="}`
	for fields, cause := range map[string]string{
		`"name":"a"`:                                   "a picture is missing",
		`"picture":{"width":9,"height":1}`:             "needs a stride of 2",
		`"picture":` + dot + `,"mask":{"width":1}`:     "the mask: a picture is 1x0",
		`"picture":` + dot + `,"mask":` + dot:          "",
		`"picture":` + dot + `,"mix":"xor","name":"a"`: "",
	} {
		_, err := parseRequest([]byte(`{"op":"picture",` + fields + `}`))
		if (err == nil) != (cause == "") || err != nil && !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", fields, err, cause)
		}
	}
}
