package gud

// The standard requests and descriptors that a host uses (USB 2.0 §9.4).
const (
	typeMask     = 0x60 // of bmRequestType
	typeStandard = 0x00

	usbGetStatus        = 0
	usbClearFeature     = 1
	usbGetDescriptor    = 6
	usbGetConfiguration = 8
	usbSetConfiguration = 9
	usbSetInterface     = 11

	deviceDescriptor        = 1
	configurationDescriptor = 2
	stringDescriptor        = 3
	interfaceDescriptor     = 4
	endpointDescriptor      = 5
)

// Openmoko's registry gives this pair to "Generic USB Display". Linux binds gud to it.
const (
	vendorID  = 0x1d50
	productID = 0x614d
)

// The vendor's requests to the interface, by their names in Linux's include/drm/gud.h.
const (
	vendorIn  = 0xc1
	vendorOut = 0x41

	reqGetStatus               = 0x00
	reqGetDescriptor           = 0x01
	reqGetFormats              = 0x40
	reqGetProperties           = 0x41
	reqGetConnectors           = 0x50
	reqGetConnectorProperties  = 0x51
	reqSetConnectorForceDetect = 0x53
	reqGetConnectorStatus      = 0x54
	reqGetConnectorModes       = 0x55
	reqGetConnectorEDID        = 0x56
	reqSetBuffer               = 0x60
	reqSetStateCheck           = 0x61
	reqSetStateCommit          = 0x62
	reqSetControllerEnable     = 0x63
	reqSetDisplayEnable        = 0x64
)

// The values in those requests.
const (
	displayMagic    = 0x1d50614d
	protocolVersion = 1

	formatXRGB8888     = 0x80
	connectorPanel     = 0
	connectorConnected = 1
	modePreferred      = 1 << 10
	propertyBacklight  = 12
	maxBrightness      = 100

	statusOK               = 0
	statusNotSupported     = 2
	statusProtocolError    = 3
	statusInvalidParameter = 4
)

// The layout of their packed structures.
const (
	modeSize     = 24
	modeWidthAt  = 4
	modeHeightAt = 12

	stateFormatAt    = modeSize
	stateConnectorAt = modeSize + 1
	stateSize        = modeSize + 2 // properties follow
	propertySize     = 10
	maxProperties    = 64

	setBufferSize = 25
	compressionAt = 20
)

const (
	bulkEndpoint = 1
	pixelSize    = 4
)
