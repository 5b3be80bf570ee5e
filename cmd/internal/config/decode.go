package config

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"go.yaml.in/yaml/v3"
)

// decoders read each syntax into an untyped tree. They keep what was typed: the
// name 1e10 is not ten billion, 010 is not 8, and a long seed is not rounded.
var decoders = map[string]func(data []byte, table map[string]any) error{
	"yaml": decodeYAML, "yml": decodeYAML, "json": decodeJSON, "toml": decodeTOML,
}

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
