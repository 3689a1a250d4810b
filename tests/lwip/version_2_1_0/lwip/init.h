/* All that the port's check of the version reads. */
#define LWIP_VERSION_MAJOR    2
#define LWIP_VERSION_MINOR    1
#define LWIP_VERSION_REVISION 0
