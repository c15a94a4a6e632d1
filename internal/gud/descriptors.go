package gud

import (
	"encoding/binary"
	"unicode/utf16"

	"raiofb/internal/usbip"
)

// Manufacturer is the device's string of that name. Its serial number is the panel's name.
const Manufacturer = "raiofb"

// pack returns integers of fixed size, or slices of them, as little-endian bytes.
func pack(fields ...any) (b []byte) {
	for _, field := range fields {
		b, _ = binary.Append(b, binary.LittleEndian, field) // each has a fixed size
	}
	return b
}

// descriptor puts the length and the type before its fields.
func descriptor(kind byte, fields ...any) []byte {
	body := pack(fields...)
	return append([]byte{byte(2 + len(body)), kind}, body...)
}

// usbDescriptors returns the descriptors, keyed by the wValue that requests each (USB 2.0
// §9.6).
func usbDescriptors(name string) map[uint16][]byte {
	const (
		usb2, release         = uint16(0x0200), uint16(0x0100)
		vendorClass           = 0xff
		selfPowered           = 0xc0
		bulk                  = 2
		controlSize, bulkSize = 64, uint16(512)
		usEnglish             = uint16(0x0409)
		configurationSize     = uint16(9 + 9 + 7)
	)
	text := func(s string) []byte { return descriptor(stringDescriptor, utf16.Encode([]rune(s))) }
	return map[uint16][]byte{
		// After the ids come the numbers of three strings, and the count of configurations.
		deviceDescriptor << 8: descriptor(deviceDescriptor, usb2, []byte{0, 0, 0, controlSize},
			uint16(vendorID), uint16(productID), release, []byte{1, 2, 3, 1}),
		// One configuration has one interface, which has one endpoint.
		configurationDescriptor << 8: pack(
			descriptor(configurationDescriptor, configurationSize, []byte{1, 1, 0, selfPowered, 0}),
			descriptor(interfaceDescriptor, []byte{0, 0, 1, vendorClass, 0, 0, 0}),
			descriptor(endpointDescriptor, []byte{bulkEndpoint, bulk}, bulkSize, byte(0))),
		stringDescriptor << 8:   descriptor(stringDescriptor, usEnglish),
		stringDescriptor<<8 | 1: text(Manufacturer),
		stringDescriptor<<8 | 2: text("RAiO LCD panel"),
		stringDescriptor<<8 | 3: text(name),
	}
}

// standardRequest answers the standard USB requests.
func (d *Display) standardRequest(s usbip.Setup) (answer []byte, ok bool) {
	switch s.Request {
	case usbGetDescriptor:
		answer, ok = d.descriptors[s.Value]
		return answer, ok
	case usbGetStatus:
		return []byte{0, 0}, true
	case usbGetConfiguration:
		return []byte{1}, true
	case usbSetConfiguration:
		return nil, s.Value <= 1
	case usbSetInterface, usbClearFeature:
		return nil, s.Value == 0
	}
	return nil, false
}

// fixedAnswers returns the answers to the vendor's requests that never change.
func fixedAnswers(cfg Config) map[byte][]byte {
	const (
		noFlags       = uint32(0)
		noCompression = byte(0)
		wholeFrames   = uint32(0)
	)
	width, height := uint32(cfg.Size.X), uint32(cfg.Size.Y)
	var properties []byte
	if cfg.Backlight {
		properties = pack(uint16(propertyBacklight), uint64(cfg.Brightness))
	}
	return map[byte][]byte{
		reqGetDescriptor: pack(uint32(displayMagic), byte(protocolVersion), noFlags, noCompression, wholeFrames, width, width, height, height),
		// With a second format, the depth of /dev/fbN would differ from kernel to kernel.
		reqGetFormats:             {formatXRGB8888},
		reqGetProperties:          nil,
		reqGetConnectors:          pack(byte(connectorPanel), noFlags),
		reqGetConnectorProperties: properties,
		reqGetConnectorStatus:     {connectorConnected},
		reqGetConnectorEDID:       nil,
		reqGetConnectorModes:      mode(cfg),
	}
}

// mode returns the only display mode, which has no blanking intervals. Its clock is in kHz.
func mode(cfg Config) []byte {
	w, h := uint16(cfg.Size.X), uint16(cfg.Size.Y)
	clock := max(1, (cfg.Size.X*cfg.Size.Y*FrameRate+500)/1000)
	return pack(uint32(clock), []uint16{w, w, w, w, h, h, h, h}, uint32(modePreferred))
}
