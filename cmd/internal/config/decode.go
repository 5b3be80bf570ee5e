package config

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"
)

// keyDelimiter joins the keys of nested tables in viper. No text holds it.
const keyDelimiter = "\x00"

// newViper returns a viper that keeps what was typed. By itself it would read
// the name 1e10 as ten billion, 010 as 8 and 2024-01-01 as a time, round long
// seeds, and drop a key with a dot in it.
func newViper() *viper.Viper {
	return viper.NewWithOptions(viper.KeyDelimiter(keyDelimiter), viper.WithDecoderRegistry(decoders{}))
}

type decoders struct{}

func (decoders) Decoder(format string) (viper.Decoder, error) {
	switch format {
	case "yaml", "yml":
		return decoder(decodeYAML), nil
	case "json":
		return decoder(decodeJSON), nil
	}
	return viper.NewCodecRegistry().Decoder(format)
}

type decoder func([]byte, map[string]any) error

func (d decoder) Decode(data []byte, table map[string]any) error { return d(data, table) }

func decodeYAML(data []byte, table map[string]any) error {
	d := yaml.NewDecoder(bytes.NewReader(data))
	for filled := false; ; {
		var document yaml.Node
		switch err := d.Decode(&document); {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case len(document.Content) == 0 || document.Content[0].Tag == "!!null":
			continue
		case filled:
			return errors.New(`a second document follows a line "---"`)
		}
		keepText(&document)
		if err := document.Decode(&table); err != nil {
			return err
		}
		filled = true
	}
}

func keepText(n *yaml.Node) {
	if n.Kind == yaml.ScalarNode && n.Tag != "!!null" && n.Tag != "!!merge" {
		n.Tag = "!!str"
	}
	for _, child := range n.Content {
		keepText(child)
	}
}

func decodeJSON(data []byte, table map[string]any) error {
	// Unmarshal also finds text after the object, and tells where.
	if err := json.Unmarshal(data, new(json.RawMessage)); err != nil {
		return err
	}
	d := json.NewDecoder(bytes.NewReader(data))
	d.UseNumber()
	return d.Decode(&table)
}
