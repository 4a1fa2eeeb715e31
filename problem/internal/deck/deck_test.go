package deck

import (
	"bytes"
	"strconv"
	"strings"
	"testing"

	textencoding "golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var variables = []string{"web", "épaisseur", "R1"}

func fill(data []byte, value float64) ([]byte, error) {
	return Parse(data, variables).Fill(func(m Mark) (string, error) { return m.Format.Number(value, strconv.FormatFloat(value, 'g', -1, 64)) })
}

func TestOnlyMarksChangeInAnyEncoding(t *testing.T) {
	const (
		template = "{ °C {web}\r\n.param {2*web} {{épaisseur}} {R2} {}\r{web:6.2f}|{web"
		want     = "{ °C 1.5\r\n.param {2*web} {1.5} {R2} {}\r  1.50|{web"
	)
	identities := map[string]bool{}
	for _, e := range []textencoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
	} {
		data, _ := e.NewEncoder().Bytes([]byte(template))
		encoded, _ := e.NewEncoder().Bytes([]byte(want))
		if got, err := fill(data, 1.5); err != nil || !bytes.Equal(got, encoded) {
			t.Errorf("%v: got %q, %v", e, got, err)
		}
		var identity strings.Builder
		Parse(data, variables).WriteIdentity(&identity)
		identities[identity.String()] = true
	}
	if len(identities) != 1 {
		t.Errorf("the encoding changes the identity: %v", identities)
	}
}

func TestFormats(t *testing.T) {
	for _, c := range []struct {
		format string
		value  float64
		want   string
	}{
		{"10.4f", 1.23456, "    1.2346"}, {"<6.1f", 2, "2.0   "}, {"+.2e", 1234, "+1.23e+03"}, {"12.4E", -0.5, " -5.0000E-01"},
		{"04d", -7, "-007"}, {".3g", 1234.5, "1.23e+03"}, {"6", 0.125, " 0.125"}, {".1f", -0.01, "0.0"}, {"f", 1, "1.000000"},
	} {
		if got, err := fill([]byte("{web:"+c.format+"}"), c.value); err != nil || string(got) != c.want {
			t.Errorf("%s of %v: got %q, %v; want %q", c.format, c.value, got, err, c.want)
		}
	}
}

func TestNearMissesGetANote(t *testing.T) {
	for text, want := range map[string]string{
		"\n{ web }": `line 2: { web } is left as it stands`, "{Web}": `did you mean "web"?`, "{webb:.2f}": `did you mean "web"?`,
		"{web:F10.4}": "not a format", "${web}": "the $ stays", "{R2} {2*web} {other} {web}": "",
	} {
		if notes := strings.Join(Parse([]byte(text), variables).Notes, "\n"); !strings.Contains(notes, want) || (notes == "") != (want == "") {
			t.Errorf("%q: got %q, want %q", text, notes, want)
		}
	}
}

func FuzzTemplate(f *testing.F) {
	f.Add([]byte("a {web} {{R1:8.3e}} \xe9"))
	f.Add([]byte("\xff\xfe{\x00w\x00e\x00b\x00}\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		template := Parse(data, variables)
		same, _ := template.Fill(func(m Mark) (string, error) { return template.encoding.decode(data[m.start:m.end]), nil })
		if !bytes.Equal(same, data) && template.encoding.Encoding != charmap.Windows1252 {
			t.Errorf("filling each mark with itself gives %q", same)
		}
		_, _ = fill(data, -1.5e300)
	})
}
