// How much memory the system will let this process have, in bytes.
#ifndef SALTUS_BASE_MACHINE_H
#define SALTUS_BASE_MACHINE_H

// This rank's share of physical memory, or the limit of a container or batch job if that is lower.
double machine_memory(void);
// What all running programs have left, swap included. Infinite if the system does not say.
double machine_memory_available(void);

#endif
